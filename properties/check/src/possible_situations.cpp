#include "possible_situations.hpp"

#include "mrdt/detail/run/branches.hpp"

namespace mrdt::detail {
namespace {

/// Whether some update returns null on the initial state. If none does, the search need not meet such an answer.
bool can_answer_null(const Target& target) {
  for (const Shape& shape : target.vocabulary().shapes) {
    if (!shape.is_update || shape.is_fitted || target.form(shape) == AnswerForm::none) continue;
    const CallPtr call = simplest_call(shape);
    Executor executor(target);
    Branches branches(executor, false);
    const auto answers_null = [&] {
      branches.start();
      return branches.take(Step::calling(0, call)).is_null() && branches.outcome() == Branches::Outcome::taken;
    };
    try {
      if (Scouting::run(answers_null)) return true;
    } catch (const Crash&) {
      return false;  // the search reports it
    } catch (const OutOfTime&) {
      return false;
    }
  }
  return false;
}

}  // namespace

std::vector<Situation> possible_situations(const Target& target) {
  std::vector<Situation> possible(kSituations.begin(), kSituations.end());
  if (target.vocabulary().updates() == 0) std::erase(possible, Situation::concurrent_updates);
  const Replicas& replicas = target.replicas();
  for (const auto& [situation, is_possible] : {std::pair(Situation::empty_answer, can_answer_null(target)),
                                               {Situation::virtual_base, replicas.has_base},
                                               {Situation::mixed_syncs, replicas.syncs.size() > 1},
                                               {Situation::upkeep, !replicas.upkeep_without_restarts().empty()},
                                               {Situation::filled_gap, replicas.receives},
                                               {Situation::repeated_update, replicas.receives},
                                               {Situation::settling, replicas.settles},
                                               {Situation::skewed_clock, replicas.has_clock}}) {
    if (!is_possible) std::erase(possible, situation);
  }
  return possible;
}

}  // namespace mrdt::detail
