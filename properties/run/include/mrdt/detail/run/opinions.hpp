#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <string_view>

namespace mrdt::detail {

/// Why `keeps-edits` has no opinion on a version.
enum class NoOpinion : std::uint8_t {
  too_large,      ///< It has too many events or orders, or its history has had enough runs.
  indistinct,     ///< The runs cannot tell which element an update meant, or an answer cannot be taken apart.
  hidden_effect,  ///< A concurrent update shows no effect on its own branch.
  threw,          ///< The subject threw in a run.
};

inline constexpr std::array kNoOpinions{NoOpinion::too_large, NoOpinion::indistinct, NoOpinion::hidden_effect,
                                        NoOpinion::threw};

/// As in JSON.
inline std::string_view name(NoOpinion cause) {
  return std::array{"too_large", "indistinct", "hidden_effect", "threw"}.at(static_cast<std::size_t>(cause));
}

/// What `keeps-edits` made of the versions that merges gave.
struct Opinions {
  std::uint64_t judged = 0;
  /// Of those: the ones in which it could have found a concurrent edit lost.
  std::uint64_t with_concurrent_edits = 0;
  /// By `NoOpinion`.
  std::array<std::uint64_t, kNoOpinions.size()> causes = {};

  std::uint64_t& none(NoOpinion cause) { return causes.at(static_cast<std::size_t>(cause)); }
  [[nodiscard]] std::uint64_t none(NoOpinion cause) const { return causes.at(static_cast<std::size_t>(cause)); }
  [[nodiscard]] std::uint64_t none() const { return std::accumulate(causes.begin(), causes.end(), std::uint64_t{0}); }

  void add(const Opinions& more) {
    judged += more.judged;
    with_concurrent_edits += more.with_concurrent_edits;
    for (const NoOpinion cause : kNoOpinions) none(cause) += more.none(cause);
  }

  bool operator==(const Opinions&) const = default;
};

}  // namespace mrdt::detail
