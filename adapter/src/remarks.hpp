#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>

#include "protocol.hpp"

namespace mrdt::detail {

/// What an adapter's replies had that the check did not use. All its threads share one.
class Remarks {
 public:
  void add(std::string note);
  /// `request` is `init`, `merge` or an operation's verb.
  void add_unknown_members(const std::string& request, const Reply& reply);
  /// Some reply to this verb had the member `value`.
  void add_value_of(const std::string& verb);

  [[nodiscard]] Notes notes() const;
  [[nodiscard]] bool has_given_value(const std::string& verb) const;
  /// The unknown member that stood in the replies to this verb, if those never had a `value`.
  [[nodiscard]] std::optional<std::string> member_in_place_of_value(const std::string& verb) const;

 private:
  mutable std::mutex mutex_;
  std::set<std::string> notes_;
  std::set<std::string> unknown_members_;
  std::map<std::string, std::string> first_unknown_member_;  // by request
  std::set<std::string> verbs_with_values_;
};

}  // namespace mrdt::detail
