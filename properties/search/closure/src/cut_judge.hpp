#pragma once

#include "cut_sets.hpp"
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/detail/run/shape_set.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {

/// Looks for members of a cut's set that would fail some property. It only has to suspect them, since replay has the
/// last word. So it explains nothing, and takes every answer from the table.
class CutJudge {
 public:
  CutJudge(const Target& target, const RunOptions& options, CutSets& sets, std::span<const CallPtr> probes);

  /// Makes the update of this time the latest event. False if its answer is wrong, or depends on the state.
  bool perform(std::size_t time, const Lattice::Layer& layer);

  /// Checks these members, which have the same events. Throws `Crash`.
  bool accepts(CutSets::Place begin, CutSets::Place end);

  /// Whether the specification allows the merges of the cut's pairs to succeed.
  bool accepts_merges(const Lattice::Cut& cut);

  /// The members that the last check was about.
  [[nodiscard]] std::span<const CutSets::Member> suspects() const { return suspects_; }

  /// The call with arguments that the state offers. Null if it offers none, or if an earlier letter gives the same
  /// call.
  CallPtr fit(const CallPtr& call, StateId state, Offers& offers);

  /// As in `SearchResult`.
  ShapeSet ran;

 private:
  /// A probe that the table does not ask of every new state.
  struct Probe {
    CallPtr call;
    std::uint32_t number;
  };

  [[nodiscard]] oracle::Events view(EventSet events) const;
  bool accepts_state(StateId state, const oracle::Events& events, Replica replica, std::vector<Value>& answers);
  bool drains(const Probe& probe, StateId state, oracle::Events events, Replica replica, std::vector<Value>& answers);
  bool suspect(std::initializer_list<CutSets::Member> members);

  const Target& target_;
  const RunOptions& options_;
  CutSets& sets_;
  StateTable& table_;
  std::vector<Probe> probes_;
  oracle::detail::Execution execution_;
  std::vector<CutSets::Member> suspects_;
  std::vector<Value> first_answers_;
  std::vector<Value> answers_;
};

}  // namespace mrdt::detail
