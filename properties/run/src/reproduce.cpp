// Whether a failure comes again.
#include "mrdt/detail/run/runner.hpp"

namespace mrdt::detail {

bool reproduces(const Target& target, const RunOptions& options, const History& history,
                const Counterexample& failure) {
  constexpr int kRuns = 3;
  const int runs = is_short_history(history) ? kRuns : 1;
  for (int run = 0; run < runs; ++run) {
    const auto fails_alike = [&] {
      const std::optional<Counterexample> again = Runner(target, options).run(history);
      return again && again->symptom.property == failure.symptom.property && again->length == failure.length &&
             again->symptom.actual == failure.symptom.actual;
    };
    if (!(run == 0 ? fails_alike() : if_in_time(fails_alike, true))) return false;
  }
  return true;
}

bool fails_on_replay(const Target& target, const RunOptions& options, const Counterexample& failure) {
  const RunOptions replaying = options.only_for(failure.symptom.property).as_in_replay();
  const std::optional<Counterexample> replayed =
      Runner(target, replaying.with(&RunOptions::purpose, Purpose::confirming)).run(failure.history);
  return replayed && reproduces(target, replaying, failure.history, *replayed);
}

}  // namespace mrdt::detail
