#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "mrdt/detail/json.hpp"
#include "mrdt/oracle/event.hpp"
#include "mrdt/oracle/selection.hpp"
#include "mrdt/value.hpp"

namespace mrdt::oracle {

/// A sentence that says why an answer is the right one. A report names the events in it by their steps.
///
///   return Reason() << "The put at " << put << " brings " << put->count << ".";
class Reason {
 public:
  /// Text, or the times of some events.
  using Part = std::variant<std::string, std::vector<Time>>;

  Reason& operator<<(const char* words) { return add(std::string(words)); }

  Reason& operator<<(const Reason& more) {
    parts_.insert(parts_.end(), more.parts_.begin(), more.parts_.end());
    return *this;
  }

  template <class Update>
  Reason& operator<<(const Selection<Update>& events) {
    std::vector<Time> times;
    for (const Event event : events) times.push_back(event.time());
    return add(std::move(times));
  }

  /// An event, or else a value, which is written as JSON.
  template <class T>
  Reason& operator<<(const T& part) {
    if constexpr (std::derived_from<T, Event>) {
      return add(std::vector{part.time()});
    } else {
      return add(mrdt::detail::readable(Value::of(part)));
    }
  }

  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

 private:
  template <class Content>
  Reason& add(Content content) {
    parts_.emplace_back(std::move(content));
    return *this;
  }

  std::vector<Part> parts_;
};

}  // namespace mrdt::oracle
