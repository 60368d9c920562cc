#pragma once

#include "cut_sets.hpp"
#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {

/// Hands the members of the cuts' sets to a judge. A failure here only makes them suspects, since the sets may hold
/// states that no history makes. Each method returns false if there are suspects, and throws `Crash`.
class CutInspector {
 public:
  CutInspector(const Target& target, const RunOptions& options, CutSets& sets, std::vector<CallPtr> probes);

  /// Makes the update of this time the latest event, and checks its answer on each state that it may be made on.
  bool perform(std::size_t time, const Lattice::Layer& layer);
  /// Checks these members, which have the same events.
  bool accepts(CutSets::Place begin, CutSets::Place end);
  /// Checks that the merges of the cut's pairs were right to succeed.
  bool accepts_merges(const Lattice::Cut& cut);

  /// The members that the last check was about.
  [[nodiscard]] std::span<const CutSets::Member> suspects() const { return suspects_; }

  /// The call with arguments that the state offers. Null if it offers none, or if an earlier letter gives the same
  /// call.
  CallPtr fit(const CallPtr& call, StateId state, Offers& offers);

  /// As in `SearchResult`.
  OperationsSeen& operations() { return judge_.operations; }

 private:
  [[nodiscard]] oracle::Events view(EventSet events) const;

  CutSets& sets_;
  std::vector<CallPtr> probes_;
  Executor executor_;
  oracle::detail::Execution execution_;
  Judge judge_;
  RightAnswers right_answers_;
  std::vector<CutSets::Member> suspects_;
};

}  // namespace mrdt::detail
