#pragma once

// The limits on the size and depth of input. Each is checked before the work that it bounds.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "mrdt/detail/history/vocabulary.hpp"

namespace mrdt::detail {

/// A number, a string, an array and an object each count as one value.
struct JsonLimits {
  std::size_t depth;
  std::size_t values;
};

inline constexpr JsonLimits kLimitsInHistory{64, 1'000'000};
inline constexpr JsonLimits kLimitsOfReply{512, 1'000'000};
/// A report holds two answers, a few levels down.
inline constexpr JsonLimits kLimitsOfReport{1'024, 4'000'000};

/// The limit that the JSON text is past, as in `is nested deeper than the limit of 64`. It builds no value, so it takes
/// no memory, and it does not check that the text is JSON.
std::optional<std::string> limit_passed_by(std::string_view json, JsonLimits limits);

inline constexpr std::size_t kMostTypedLetters = 10'000'000;
inline constexpr std::size_t kMostKeysOfPath = 10'000;
inline constexpr std::size_t kMostLevelsOfTree = 1'000;

/// How many code points the call types into a text.
std::size_t letters_typed_by(const Call& call);

/// Follows the calls of a file, in its order and whatever their branches, to bound the texts, documents and trees that
/// they build. Its functions give the limit that is passed, as in `10,000 keys in a path`.
class GrowthLimits {
 public:
  std::optional<std::string> passed_by(const Call& call);
  /// A move deepens the nodes under the moved one too, which only this finds.
  [[nodiscard]] std::optional<std::string> passed_in_the_end() const;

 private:
  /// Gives false if the node would lie too deep.
  bool place(std::int64_t node, std::int64_t parent);

  std::size_t letters_ = 0;
  std::unordered_map<std::int64_t, std::int64_t> parents_;
};

}  // namespace mrdt::detail
