#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/settings.hpp"

namespace mrdt::detail {

/// How far a stage may go, or how far it went. A member is absent if the stage has no such bound.
struct Extent {
  std::optional<std::uint64_t> histories = std::nullopt;
  std::optional<std::size_t> steps = std::nullopt;
  std::optional<std::size_t> branches = std::nullopt;
  std::optional<std::size_t> updates = std::nullopt;

  /// Adds further histories, which may have gone further.
  void add(const Extent& more) {
    *this = {histories.value_or(0) + more.histories.value_or(0), std::max(steps, more.steps),
             std::max(branches, more.branches), std::max(updates, more.updates)};
  }

  bool operator==(const Extent&) const = default;
};

/// The exhaustive engine has a stage for each of these families, beside the one that goes by steps.
inline constexpr auto kPairs = "pairs";
inline constexpr auto kTriples = "triples";
/// The last stage for a subject without a specification. It runs after the verdict is known, and can only add a note.
inline constexpr auto kTrial = "keeps-edits";

/// One part of a check's plan. The stages run in order until one finds a failure, but the random ones run together.
struct Stage {
  std::string name;
  Engine engine = Engine::random;
  /// One of family.hpp, or of the two above. It is empty if the stage covers histories of every kind.
  std::string family = {};
  Extent bounds = {};
  /// Its part of the budget, in calls to the subject. It is an estimate from which the bounds follow, not a limit.
  std::uint64_t calls = 0;
  /// Why it does not run, as a clause. It is empty if it runs.
  std::string left_out = {};
  /// It runs only if the closure stage falls short of its plan, and then takes its histories from the last stage's.
  bool is_fallback = false;
  /// If the subject is too slow to reach the bounds within so many seconds, what it has reached by then is enough.
  std::optional<std::size_t> seconds = std::nullopt;

  [[nodiscard]] bool always_runs() const { return left_out.empty() && !is_fallback; }
};

/// The last stage on which the verdict rests, which is that of the plain random histories. There must be one.
const Stage& last_for_verdict(const std::vector<Stage>& stages);

/// From 0 to 1, to two places.
double share_of_budget(const Stage& stage, const std::vector<Stage>& all);

/// A table of the stages.
std::string stages_text(const std::vector<Stage>& stages);

}  // namespace mrdt::detail
