#include "mrdt/detail/adapter.hpp"

#include <algorithm>
#include <array>

#include "listed.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "pace.hpp"
#include "remote_specification.hpp"
#include "remote_states.hpp"
#include "socket_guard.hpp"

namespace mrdt::detail {
namespace {

/// Nothing says which listed updates return a value, so each is tried alone, and after some of the others. One that
/// returns its first value later starts the check again.
bool returns_value(Processes& processes, const Subject& subject, const Shape& update) {
  const auto has_given_value = [&] { return processes.remarks.has_given_value(update.words.front()); };
  const Target target{&subject};
  std::set<std::int64_t> used;
  Offers offers{nullptr, used};
  try {
    if (has_given_value() || processes.has_ended) return true;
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
bool gives_keys(const Target& target, const Processes& processes) {
  if (target.replicas().forks || target.replicas().has_server || processes.has_ended) return false;
  try {
    Executor executor(target);
    executor.init(0);
    if (executor.hash(0)) return true;
    executor.merge(1, 0, 0, 0, executor.sync_of(Step::merge(1, 0), 0));
    return !executor.declined() && executor.hash(1).has_value();
  } catch (const Crash&) {
    return false;  // the search reports it
  }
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
      if (!step.merges()) continue;
      for (const CallPtr& probe : probes.next(kFewestProbesPerVersion)) {
        answers.push_back(
            Drain(executor, *probe, branches.head_slot(step.branch), branches.next_context(step.branch), 1).next());
      }
    }
  }
  return answers;
}

/// An adapter gets a base whether or not it reads it. This gives it wrong bases, and sees whether any answer changes.
bool answers_depend_on_bases(Processes& processes, const Subject& subject) {
  Subject misled = subject;
  misled.start = [&](Purpose purpose) { return std::make_unique<RemoteStates>(processes, subject, purpose, true); };
  try {
    return answers_after_merges(subject) != answers_after_merges(misled);
  } catch (const Crash&) {
    return true;
  }
}

}  // namespace

Adapter::Adapter(Options options)
    : socket_guard_(options.removes_socket ? std::make_unique<SocketGuard>(options.command) : nullptr),
      processes_(std::make_unique<Processes>(std::move(options))) {}

Adapter::~Adapter() = default;

std::uint64_t Adapter::replies() const { return processes_->replies; }

Subject& Adapter::subject_for(const Specification*& spec) {
  std::unique_ptr<Connection> connection = processes_->take(Purpose::plain);
  const Reply greeting = connection->greeting();
  processes_->give_back(std::move(connection));

  const Vocabulary& vocabulary = vocabularies_.emplace_back(
      with_declared_replicas(spec != nullptr ? *spec->vocabulary : Vocabulary(listed_shapes(greeting)), greeting));
  Subject& subject = subjects_.emplace_back();
  subject = {
      .name = processes_->options.name.empty() ? processes_->options.command : processes_->options.name,
      .vocabulary = &vocabulary,
      .forms = std::vector(vocabulary.shapes.size(), AnswerForm::ordered),
      .start = [this,
                &subject](Purpose purpose) { return std::make_unique<RemoteStates>(*processes_, subject, purpose); },
      .has_invariant = greeting.has_invariant.value_or(true),
      .invariant_is_undeclared = !greeting.has_invariant.has_value(),
      .has_derived_keys = greeting.derived_keys,
      .merge_reads_replica = greeting.reads_replica,
      .upkeep_reads_replica = greeting.reads_replica,
      .may_decline = true,
      .answers_in_json = true,
      .cost = assumed_cost({}),
      .end_idle_processes = [this] { processes_->end_idle(); },
      .uses_bases = [this, &subject] { return answers_depend_on_bases(*processes_, subject); },
      .notes =
          [this, notes = notes_on_lists(greeting, spec, vocabulary)] {
            Notes all = processes_->remarks.notes();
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
    } else if (shape.is_update && !returns_value(*processes_, subject, shape)) {
      form = AnswerForm::none;
    }
  }
  subject.forms = std::move(forms);
  if (spec == nullptr && greeting.specifies && processes_->options.uses_own_spec) {
    spec = own_specs_.emplace_back(std::make_unique<RemoteSpecification>(*processes_, subject)).get();
  }
  return subject;
}

Target Adapter::for_files(const Specification* spec) {
  const Subject& subject = subject_for(spec);
  return {&subject, spec};
}

Target Adapter::for_search(const Specification* spec, const Settings& settings, const Shard& shard) {
  Subject& subject = subject_for(spec);
  subject.vocabulary = &vocabularies_.emplace_back(with_portable_integers(*subject.vocabulary));
  const Target target{&subject, spec};
  // Shards must agree on their bounds, and a run with its bounds given must be the same, on whatever machine.
  const bool has_bounds = settings.engine == Engine::closure
                              ? settings.updates.has_value()
                              : settings.steps && (settings.histories || settings.engine == Engine::exhaustive);
  // Timing runs random histories, whose arguments would pass a bound on values.
  subject.cost_is_measured = !has_bounds && !(settings.engine && settings.values) && shard.count == 1;
  subject.cost = subject.cost_is_measured ? measured_cost(target, settings, *processes_, crashed_)
                                          : assumed_cost(settings.histories);
  subject.lanes = lanes_for(subject.cost);
  // With no time left to find out, the closure engine is left to notice a missing key.
  subject.identifies_states = if_in_time([&] { return gives_keys(target, *processes_); }, true);
  return target;
}

void Adapter::require_no_surplus() const { processes_->require_silence(); }

void Adapter::require_answers_were_read(const Target& target) const {
  for (const Shape& shape : target.vocabulary().shapes) {
    const std::string& verb = shape.words.front();
    const std::optional<std::string> member = processes_->remarks.member_in_place_of_value(verb);
    if (!member || target.form(shape) == AnswerForm::none) continue;
    throw Unusable("the adapter's replies to " + in_quotes(verb) + " have the member " + in_quotes(*member) +
                   R"( and never a "value", so every answer was read as null: answer with {"value": ...})");
  }
}

}  // namespace mrdt::detail
