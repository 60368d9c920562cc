#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/binding/target.hpp"

namespace mrdt::detail {

/// The *letters* are the updates that the exhaustive and closure engines try, over small domains. The alphabet has
/// those, and the probes that go with them.
class Alphabet {
 public:
  struct Letter {
    CallPtr call;
    const Value* element = nullptr;
    bool answers = false;
  };

  /// How many values the arguments take.
  struct Width {
    /// The simplest of each domain. By default two, or all of an author's small domain.
    std::optional<std::size_t> values = std::nullopt;
    /// Elements and keys take only one value, and a fresh argument takes a new one each time.
    bool has_one_element = false;
    /// There are enough positions, ranges and offered elements for a state of three elements, and a fresh argument
    /// takes a new value each time.
    bool fits_three_elements = false;

    bool operator==(const Width&) const = default;
  };

  static constexpr std::size_t kLatestTime = 60;

  /// Why there can be no alphabet, if there cannot.
  static std::optional<std::string> obstacle(const Target& target, const Width& width);
  /// How many letters there would be.
  static std::size_t size_for(const Target& target, const Width& width);

  /// One line for each update, as in `add {1, 2}`.
  static std::vector<std::string> describe(const Target& target, const Width& width);

  Alphabet(const Target& target, const Width& width);

  [[nodiscard]] std::size_t size() const { return by_time_.front().size(); }
  /// The letters for the update with this time. They depend on the time only if values must be distinct.
  [[nodiscard]] const std::vector<Letter>& at(std::size_t time) const {
    return by_time_[by_time_.size() == 1 ? 0 : time - 1];
  }
  [[nodiscard]] const std::vector<CallPtr>& probes() const { return probes_; }
  [[nodiscard]] bool samples_probes() const { return samples_probes_; }

 private:
  std::vector<std::vector<Letter>> by_time_;
  std::vector<CallPtr> probes_;
  bool samples_probes_ = false;
};

}  // namespace mrdt::detail
