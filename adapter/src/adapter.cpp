#include "mrdt/detail/adapter.hpp"

#include <algorithm>
#include <array>

#include "listed.hpp"
#include "mrdt/detail/check/child.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "remote_specification.hpp"
#include "remote_states.hpp"
#include "socket_guard.hpp"

namespace mrdt::detail {
namespace {

// The shares of the default budget that an adapter can get. They are coarse, so that two runs seldom differ.
constexpr std::array kPaces{1.0, 0.5, 0.2, 0.1, 0.05, 0.03, 0.01, 0.003};
constexpr double kUnmeasuredPace = 0.05;
constexpr double kPaceIfOutOfTime = 0.03;
// At this rate, the whole default budget takes a few seconds.
constexpr double kRepliesPerSecondAtFullPace = 500'000;
constexpr std::chrono::milliseconds kTimeToMeasure(200);
// One long history could take a slow adapter as long as all the others.
constexpr double kSlowestForLongHistories = 0.05;
constexpr std::size_t kStepsWhenSlow = 40;
// If the answers decide which call comes next, no request can be sent ahead, and each one is a round trip.
constexpr double kShareWhenWaiting = 0.6;
constexpr std::size_t kStepsWhenWaiting = 16;
// If only the arguments wait, the pace has counted that already, and no histories go to comparing versions.
constexpr double kShareWhenOnlyArgumentsWait = 1.5;
// Upkeep and single updates take most of a history's steps, and leave a short one too few updates and merges.
constexpr std::size_t kStepsWithReplicaSteps = 48;

/// Nothing says which listed updates return a value, so each is tried alone, and after some of the others. One that
/// returns its first value later starts the check again.
bool returns_value(Pool& pool, const Subject& subject, const Shape& update) {
  const auto has_given_value = [&] { return pool.remarks.has_given_value(update.words.front()); };
  const Target target{&subject};
  std::set<std::int64_t> used;
  Offers offers{nullptr, used};
  try {
    if (has_given_value() || pool.has_ended) return true;
    Executor executor(target);
    // Gives false if the update is not offered, or is refused.
    const auto apply = [&](Slot to, const Shape& shape, Time time) {
      const CallPtr call = fitted(
          simplest_call(shape), *subject.vocabulary, [&](const CallPtr& query) { return executor.query(0, *query); },
          offers);
      if (call != nullptr) executor.apply(to, 0, *call, {time, 0});
      return call != nullptr && !executor.declined();
    };
    executor.init(0);
    apply(1, update, 1);
    // A few are enough to fill a container, and all of them would be quadratic.
    Time time = 1;
    for (std::size_t other = 0; other < std::min<std::size_t>(subject.vocabulary->updates(), 16) && !has_given_value();
         ++other) {
      time += apply(0, subject.vocabulary->shapes[other], time) ? 1 : 0;
      apply(1, update, time);
    }
  } catch (const Crash&) {
    return true;  // the search reports it
  } catch (const OutOfTime&) {
    return has_given_value();
  }
  return has_given_value();
}

/// The initial state needs no key, so this also looks at the result of one merge.
bool gives_keys(const Target& target, const Pool& pool) {
  if (target.replicas().forks || pool.has_ended) return false;
  try {
    Executor executor(target);
    executor.init(0);
    if (executor.hash(0)) return true;
    executor.merge(1, 0, 0, 0, executor.sync_of(Step::merge(1, 0), nullptr));
    return !executor.declined() && executor.hash(1).has_value();
  } catch (const Crash&) {
    return false;  // the search reports it
  }
}

double measured_pace(const Target& target, const Pool& pool, std::optional<Death>& crashed) {
  const auto start = std::chrono::steady_clock::now();
  const std::uint64_t before = pool.replies;
  Seconds taken{0};
  {
    Runner runner(target, {});
    const Bounds bounds{.steps = 16, .distinct_values = target.distinct_values()};
    for (std::uint64_t seed = 0; taken < kTimeToMeasure && !pool.has_ended;
         taken = std::chrono::steady_clock::now() - start) {
      std::vector<History> histories(std::min<std::uint64_t>(seed + 1, 32));
      for (History& history : histories) history = generate(target.vocabulary(), bounds, seed++);
      runner.preview(histories);
      for (const History& history : histories) {
        const std::optional<Counterexample> failure =
            if_in_time([&] { return runner.run(history); }, std::optional<Counterexample>());
        if (failure && failure->symptom.crash) {
          crashed = {failure->symptom.crash->what, {failure->history}};
        } else if (pool.has_ended && !crashed) {
          crashed = {pool.has_hung ? hang_text(pool.options.call_timeout.count()) : "ended its process", {history}};
        }
        TimeLimit::enforce();
        if (failure) break;
      }
    }
  }
  if (pool.has_ended) return kUnmeasuredPace;
  const double pace = static_cast<double>(pool.replies - before) / taken.count() / kRepliesPerSecondAtFullPace;
  return *std::find_if(kPaces.begin(), kPaces.end() - 1, [&](double step) { return step <= pace; });
}

Subject::Budget budget_for(const Target& target, double pace, bool linearizable) {
  const bool is_very_slow = pace < kSlowestForLongHistories;
  const bool asks_state = target.vocabulary().asks_state;
  Subject::Budget budget{pace, is_very_slow ? std::optional(kStepsWhenSlow) : std::nullopt, is_very_slow};
  if (asks_state && target.determines_answers() && !linearizable) {
    budget = {std::min(pace * kShareWhenOnlyArgumentsWait, 1.0), kStepsWhenSlow, is_very_slow};
  } else if (linearizable || asks_state || target.spec_name() == kAdaptersOwnSpec ||
             (target.has_answering_update() && !target.determines_answers())) {
    budget = {pace * kShareWhenWaiting, kStepsWhenWaiting, is_very_slow};
  }
  if (budget.steps && (target.replicas().receives || !target.replicas().upkeep.empty())) {
    budget.steps = kStepsWithReplicaSteps;
  }
  return budget;
}

/// What each merge of a few short histories answers.
std::vector<Value> answers_after_merges(const Subject& subject) {
  const Target target{&subject};
  std::vector<Value> answers;
  Executor executor(target);
  Branches branches(executor, false);
  Probes probes(target, kFewestProbesPerVersion);
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const History history = as_taken(target, generate(target.vocabulary(), {.steps = 12}, seed), false);
    probes.choose_for(history);
    branches.start();
    for (const Step& step : history) {
      branches.take(step);
      if (!step.is(Step::Kind::merge)) continue;
      for (const CallPtr& probe : probes.next(kFewestProbesPerVersion)) {
        answers.push_back(
            Drain(executor, *probe, branches.head_slot(step.branch), branches.next_context(step.branch), 1).next());
      }
    }
  }
  return answers;
}

/// An adapter gets a base whether or not it reads it. This gives it wrong bases, and sees whether any answer changes.
bool answers_depend_on_bases(Pool& pool, const Subject& subject) {
  Subject misled = subject;
  misled.start = [&](bool /*afresh*/) { return std::make_unique<RemoteStates>(pool, subject, false, true); };
  try {
    return answers_after_merges(subject) != answers_after_merges(misled);
  } catch (const Crash&) {
    return true;
  }
}

}  // namespace

Adapter::Adapter(Options options)
    : socket_guard_(options.removes_socket ? std::make_unique<SocketGuard>(options.command) : nullptr),
      pool_(std::make_unique<Pool>(std::move(options))) {}

Adapter::~Adapter() = default;

std::uint64_t Adapter::replies() const { return pool_->replies; }

Subject& Adapter::subject_for(const Specification*& spec) {
  std::unique_ptr<Connection> connection = pool_->take(false);
  const Reply greeting = connection->greeting();
  pool_->give_back(std::move(connection));

  const Vocabulary& vocabulary = vocabularies_.emplace_back(
      with_declared_replicas(spec != nullptr ? *spec->vocabulary : Vocabulary(listed_shapes(greeting)), greeting));
  Subject& subject = subjects_.emplace_back();
  subject = {
      .name = pool_->options.name.empty() ? pool_->options.command : pool_->options.name,
      .vocabulary = &vocabulary,
      .forms = std::vector(vocabulary.shapes.size(), AnswerForm::ordered),
      .start = [this, &subject](bool afresh) { return std::make_unique<RemoteStates>(*pool_, subject, afresh); },
      .has_invariant = greeting.has_invariant.value_or(true),
      .invariant_is_undeclared = !greeting.has_invariant.has_value(),
      .has_derived_keys = greeting.derived_keys,
      .merge_reads_replica = greeting.reads_replica,
      .upkeep_reads_replica = greeting.reads_replica,
      .may_decline = true,
      .looks_ahead = true,
      .answers_in_json = true,
      .budget = {kUnmeasuredPace},
      .uses_bases = [this, &subject] { return answers_depend_on_bases(*pool_, subject); },
      .notes =
          [this, notes = notes_on_lists(greeting, spec, vocabulary)] {
            Notes all = pool_->remarks.notes();
            all.insert(all.begin(), notes.begin(), notes.end());
            if (!own_specs_.empty() && !own_specs_.back()->had_an_opinion()) {
              all.emplace_back(
                  R"(The adapter's specification never had an opinion: answer 'expect' with "value" or "allowed".)");
            }
            return all;
          },
      .printing_advice = R"(add "show": "TEXT" to the replies that make a state)"};
  // While `returns_value` tries the updates, the subject accepts a value from each.
  std::vector<AnswerForm> forms = subject.forms;
  for (const Shape& shape : vocabulary.shapes) {
    AnswerForm& form = forms[shape.index];
    if (spec != nullptr) {
      form = spec->rules[shape.index].form;
    } else if (is_listed_as_unordered(shape, greeting)) {
      form = AnswerForm::unordered;
    } else if (shape.is_update && !returns_value(*pool_, subject, shape)) {
      form = AnswerForm::none;
    }
  }
  subject.forms = std::move(forms);
  if (spec == nullptr && greeting.specifies && pool_->options.uses_own_spec) {
    spec = own_specs_.emplace_back(std::make_unique<RemoteSpecification>(*pool_, subject)).get();
  }
  return subject;
}

Target Adapter::for_files(const Specification* spec) {
  const Subject& subject = subject_for(spec);
  return {&subject, spec};
}

Target Adapter::for_search(const Specification* spec, bool measures_pace, bool linearizable) {
  Subject& subject = subject_for(spec);
  subject.vocabulary = &vocabularies_.emplace_back(with_portable_integers(*subject.vocabulary));
  const Target target{&subject, spec};
  double pace = kUnmeasuredPace;
  // A runtime that compiles as it goes is slow at first, so the second measurement counts.
  for (int round = 0; measures_pace && round < 2; ++round) {
    pace = if_in_time([&] { return measured_pace(target, *pool_, crashed_); }, round == 0 ? kPaceIfOutOfTime : pace);
  }
  // With no time left to find out, the closure engine is left to notice a missing key.
  subject.identifies_states = if_in_time([&] { return gives_keys(target, *pool_); }, true);
  subject.budget = budget_for(target, pace, linearizable);
  return target;
}

void Adapter::require_answers_were_read(const Target& target) const {
  for (const Shape& shape : target.vocabulary().shapes) {
    const std::string& verb = shape.words.front();
    const std::optional<std::string> member = pool_->remarks.member_in_place_of_value(verb);
    if (!member || target.form(shape) == AnswerForm::none) continue;
    throw Unusable("the adapter's replies to " + in_quotes(verb) + " have the member " + in_quotes(*member) +
                   R"( and never a "value", so every answer was read as null: answer with {"value": ...})");
  }
}

}  // namespace mrdt::detail
