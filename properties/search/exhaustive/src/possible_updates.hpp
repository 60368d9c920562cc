#pragma once

#include <string>
#include <vector>

#include "mrdt/detail/run/runner.hpp"
#include "mrdt/detail/search/alphabet.hpp"
#include "mrdt/detail/search/search_control.hpp"

namespace mrdt::detail {

struct PossibleUpdate {
  /// As the alphabet has it. Each run fits it to the state again, with the same result.
  CallPtr planned;
  /// As the subject took it.
  CallPtr taken;
  /// How much the state holds afterwards, going by its answers.
  std::size_t size = 0;
};

/// Finds out which letters of an alphabet a subject takes, by running each.
class PossibleUpdates {
 public:
  /// Is thrown if one of those runs fails.
  struct Failed {
    History history;
    Counterexample failure;
  };

  PossibleUpdates(const Target& target, const RunOptions& options, const Alphabet::Width& width,
                  const SearchControl& control)
      : alphabet_(target, width), runner_(target, options), control_(control) {}

  /// The different updates that the branch can make after this history, all of whose steps the subject must take.
  /// Throws `OutOfTime` once the control says to stop.
  std::vector<PossibleUpdate> after(History history, Replica branch);

 private:
  Alphabet alphabet_;
  Runner runner_;
  const SearchControl& control_;
};

}  // namespace mrdt::detail
