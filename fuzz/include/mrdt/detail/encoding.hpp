#pragma once

// Histories as a fuzzer's bytes. This is a stored format, which docs/fuzzing.md defines.

#include <cstddef>
#include <string>
#include <string_view>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMaxEncodedSteps = 512;
inline constexpr std::size_t kMaxEncodedQueries = 512;
inline constexpr std::size_t kMaxEncodedVirtualBases = 4096;

/// Any bytes give a valid history.
History decode_history(std::string_view bytes, const Vocabulary& vocabulary);
/// Bytes that decode to the history, less its stated answers. Throws `Error` if there are none.
std::string encode_history(const History& history, const Vocabulary& vocabulary);

/// What a fuzzer runs: the decoded history, less the steps that the model or the specification rules out.
History history_to_run(std::string_view bytes, const Target& target, Model model, bool fast_forward);

}  // namespace mrdt::detail
