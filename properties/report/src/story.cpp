#include "mrdt/detail/report/story.hpp"

#include <algorithm>
#include <map>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/branches.hpp"
#include "mrdt/detail/run/probes.hpp"
#include "mrdt/detail/run/specification_check.hpp"

namespace mrdt::detail {
namespace {

using oracle::detail::Execution;
using Index = Story::Index;
using Scene = Story::Scene;

constexpr std::size_t kLongestState = 2'000;
constexpr std::size_t kLongestStep = 120;
constexpr std::size_t kProbesTold = 8;
constexpr std::size_t kRepeatsTold = 16;

class Teller {
 public:
  Teller(const Target& target, const HistoryFile& file, std::size_t length)
      : target_(target),
        history_(file.history),
        length_(length),
        executor_(target),
        branches_(executor_, file.headers.fast_forward) {
    Probes probes(target, kProbesTold);
    probes.choose_for(history_);
    probes_ = probes.next(kProbesTold);
    names_ = all_branch_names(file);
  }

  Story tell(std::size_t most_scenes) {
    const oracle::detail::CheckedSplits checked_splits;
    Scouting::run([&] { run(most_scenes); });
    return std::move(story_);
  }

 private:
  void run(std::size_t most_scenes) {
    story_ = {{Scene{{}, 0, "start"}},
              history_.size() - std::min(history_.size(), most_scenes),
              target_.replicas().has_base,
              {},
              {},
              target_.replicas().has_server};
    for (const std::string& name : names_) story_.branch_names.push_back(printable(name, kLongestStep));
    if (story_.has_server) story_.branch_names.emplace_back("the server");
    made_ = {{0, {0, 0}}};
    heads_.assign(story_.has_server ? names_.size() : 1, 0);
    synced_ = heads_;
    server_head_ = 0;
    events_.clear();
    number_ = 0;
    try {
      branches_.start(&history_);
      if (story_.left_out == 0) look_at(0, story_.scenes[0]);
      for (std::size_t position = 0; position < history_.size(); ++position) {
        take(history_[position], position >= story_.left_out);
        if (branches_.outcome() == Branches::Outcome::no_base) break;
      }
    } catch (const Branches::MustStartAgain&) {
      run(most_scenes);
    } catch (const Crash& crash) {
      story_.scenes.back().outcome = crash.hung ? "hangs" : crash.what.starts_with("threw") ? "throws" : "crashes";
      story_.scenes.back().is_wrong = true;
    }
  }

  void take(const Step& step, bool is_told) {
    const bool counts = number_ < length_ && step.counts();
    number_ += static_cast<std::size_t>(counts);
    if (step.makes_branch()) heads_.push_back(heads_[step.source]);
    const Index index = is_told ? story_.scenes.size() : 0;
    if (step.makes_event()) events_.push_back({counts ? number_ : 0, index, step.branch});
    is_told ? tell_step(step, counts) : (void)branches_.take(step);
    if (step.makes_event() && branches_.outcome() == Branches::Outcome::declined) events_.pop_back();
    if (!counts) return;
    heads_[step.branch] = index;
    if (is_told && step.exchanges() && branches_.outcome() == Branches::Outcome::taken) tell_server(step, index);
    made_.try_emplace(branches_.graph().head(step.branch), number_, index);
  }

  void tell_step(const Step& step, bool counts) {
    Scene& scene = story_.scenes.emplace_back(
        Scene{{step}, counts ? number_ : 0, printable(step_text(step, names_), kLongestStep)});
    scene.parents = {heads_[step.branch]};
    const oracle::Events before = branches_.events(step.origin());
    switch (step.kind) {
      case Step::Kind::receive:
        scene.parents.push_back(event_at(step.time).scene);
        scene.source = event_at(step.time).replica;
        [[fallthrough]];
      case Step::Kind::upkeep:
      case Step::Kind::fork:
        branches_.take(step);
        break;
      case Step::Kind::merge:
        tell_merge(step, scene);
        break;
      case Step::Kind::exchange:
        tell_exchange(step, scene);
        break;
      case Step::Kind::update:
      case Step::Kind::query:
        tell_answer(step, branches_.take(step), before, scene);
        break;
    }
    scene.is_declined = branches_.outcome() != Branches::Outcome::taken;
    if (scene.is_declined) scene.outcome = step.has_call() ? "refused" : "conflict";
    if (scene.is_event()) scene.sees = frontier(before);
    if (counts) look_at(step.branch, scene);
  }

  void tell_merge(const Step& step, Scene& scene) {
    scene.parents.push_back(heads_[step.source]);
    const VersionGraph& graph = branches_.graph();
    scene.is_fast_forward = graph.skips_merge(step.branch, step.source);
    if (scene.is_fast_forward || !story_.has_base) return (void)branches_.take(step);
    std::vector<std::size_t> numbers;
    for (const VersionId version : graph.lowest_common_ancestors(graph.head(step.branch), graph.head(step.source))) {
      numbers.push_back(made_.at(version).first);
      scene.bases.push_back(made_.at(version).second);
    }
    scene.base_name =
        numbers[0] == 0 ? "start" : (numbers.size() > 1 ? "the virtual merge of " : "") + steps_named(numbers);
    scene.is_nested = graph.model(graph.head(step.branch), graph.head(step.source)) != Model::single_base;
    const oracle::Events shared = Execution::lca(branches_.events(step.branch), branches_.events(step.source));
    scene.base_state = numbers.size() == 1 ? story_.scenes[scene.bases[0]].state : "?";
    branches_.take(step);
    if (branches_.outcome() == Branches::Outcome::no_base) return;
    // The base may just have been released, but its slot keeps the state until the next step.
    Scene base;
    if (target_.replicas().forks || numbers.size() == 1) {
      // Only a virtual base has no scene of its own to be judged in. A replica's state must not be probed by another.
      show(branches_.slot(branches_.last_base()), base);
    } else {
      // No update is repeated here. It would be an event of this branch that does not see the branch's earlier ones.
      look_at(branches_.slot(branches_.last_base()), shared, step.branch, 1, base);
    }
    scene.base_state = base.state;
    scene.base_is_wrong = base.is_wrong;
  }

  std::string server_state() {
    std::string state;
    unless_it_crashes(
        [&] { state = printable(executor_.show_server(branches_.link_of(0).ends.server), kLongestState); });
    return state;
  }

  void tell_exchange(const Step& step, Scene& scene) {
    scene.sends = step.way->sends();
    scene.fetches = step.way->fetches();
    scene.server_state = server_state();
    if (scene.fetches) scene.parents.push_back(server_head_);
    if (target_.replicas().has_synced_base) {
      Scene base;
      show(branches_.link_of(step.branch).synced, base);
      scene.bases = {synced_[step.branch]};
      scene.base_name = story_.name(synced_[step.branch]);
      scene.base_state = base.state;
    }
    branches_.take(step);
  }

  void tell_server(const Step& step, Index of_client) {
    if (step.way->sends()) {
      Scene scene{{Step::Kind::exchange, static_cast<Replica>(names_.size())}, number_, "the server", server_state()};
      scene.is_server = true;
      scene.parents = {std::exchange(server_head_, story_.scenes.size()), of_client};
      note_events(branches_.server_events(), scene);
      story_.scenes.push_back(std::move(scene));
    }
    synced_[step.branch] = server_head_;
  }

  void tell_answer(const Step& step, const Value& answer, const oracle::Events& seen, Scene& scene) {
    const Call& call = *step.call;
    if (target_.form(*call.shape) == AnswerForm::none || branches_.outcome() != Branches::Outcome::taken) return;
    std::optional<Value> right;
    const bool is_allowed = spec_allows(target_, {call, seen, step.branch}, answer, right);
    scene.outcome = "gave " + printable(readable(answer), kLongestStep);
    if (step.stated != nullptr && !is_stated(*step.stated, answer, target_.form(*call.shape))) {
      Value stated = *step.stated;
      target_.normalise(call, stated);
      scene.outcome += ", expected " + printable(readable(stated), kLongestStep);
    }
    if (!is_allowed) {
      try {
        story_.reason = reason_text(target_.spec->reason({call, seen, step.branch}, answer));
      } catch (const std::exception&) {
        story_.reason = "The specification's explain threw " + printable(current_exception_text(), kLongestStep) + '.';
      }
      story_.scenes[scene.number > 0 ? story_.scenes.size() - 1 : scene.parents[0]].is_wrong = true;
    }
  }

  void show(Slot slot, Scene& scene) {
    scene.state = "(printing it fails)";
    unless_it_crashes([&] { scene.state = printable(executor_.show(slot), kLongestState); });
  }

  void note_events(const oracle::Events& events, Scene& scene, std::span<const std::uint32_t> missing = {}) const {
    for (Time time = 1; time <= std::ssize(events_); ++time) {
      if (event_at(time).scene > 0 && holds(events, time) && std::count(missing.begin(), missing.end(), time) == 0) {
        scene.events.push_back(event_at(time).scene);
      }
    }
  }

  void look_at(Replica branch, Scene& scene) {
    scene.has_gap = branches_.gaps().has_gap(branch);
    note_events(branches_.events(branch), scene, branches_.gaps().missing(branch));
    if (!scene.has_gap) {
      return look_at(branches_.head_slot(branch), branches_.events(branch), branch, kRepeatsTold, scene);
    }
    // An adapter's state may be shown by a query, and a state with a gap gets none.
    if (!target_.subject->answers_in_json) show(branches_.head_slot(branch), scene);
  }

  void look_at(Slot slot, const oracle::Events& events, Replica branch, std::size_t repeats, Scene& scene) {
    show(slot, scene);
    const Time now = branches_.execution().now();
    scene.is_wrong |= !unless_it_crashes([&] {
      if (executor_.broken_invariant(slot)) return (void)(scene.is_wrong = true);
      for (const CallPtr& probe : probes_) {
        scene.is_wrong |= scene.answers.emplace_back(answer_to(*probe, slot, events, branch, repeats)).is_wrong;
        branches_.execution().rewind(now);
      }
      scene.is_wrong |= target_.subject->has_simulation && !executor_.simulates(slot, events);
    });
    branches_.execution().rewind(now);
  }

  /// An update is repeated on a copy, and its answers are listed.
  Story::Answer answer_to(const Call& probe, Slot slot, oracle::Events events, Replica branch, std::size_t repeats) {
    Story::Answer told{printable(call_text(probe), kLongestStep), ""};
    for (Drain drain(executor_, probe, slot, branches_.next_context(branch), repeats);
         drain.has_next() && !told.is_wrong;) {
      if (drain.asked() > 0) told.actual += ", then ";
      const Value answer = drain.next();
      std::optional<Value> right;
      told.is_wrong = !drain.was_refused() && !spec_allows(target_, {probe, events, branch}, answer, right);
      if (right) told.expected = told.actual + printable(readable(*right), kLongestState);
      told.actual += printable(readable(answer), kLongestState);
      if (drain.has_next()) {
        events = branches_.execution().perform(events, branch, probe.shape->type, probe.typed, answer);
      }
    }
    return told;
  }

  static bool unless_it_crashes(const std::function<void()>& action) {
    try {
      action();
      return true;
    } catch (const Crash&) {
      return false;
    }
  }

  [[nodiscard]] bool holds(const oracle::Events& events, Time time) const {
    return Execution::identity(events).contains(event_at(time).replica, static_cast<oracle::detail::Tick>(time));
  }

  /// Of these events, those that have a scene and that no other one sees.
  [[nodiscard]] std::vector<Index> frontier(const oracle::Events& events) const {
    std::vector<Index> latest;
    std::vector<bool> is_seen(story_.scenes.size());
    for (Time time = std::ssize(events_); time > 0 && event_at(time).scene > 0; --time) {
      const Index scene = event_at(time).scene;
      if (!holds(events, time) || is_seen[scene]) continue;
      latest.push_back(scene);
      for (const Index seen : story_.scenes[scene].events) is_seen[seen] = true;
    }
    return latest;
  }

  [[nodiscard]] std::string reason_text(const oracle::Reason& reason) const {
    std::string text;
    for (const oracle::Reason::Part& part : reason.parts()) {
      if (const auto* words = std::get_if<std::string>(&part)) {
        text += printable(*words, kLongestStep * 2);
        continue;
      }
      std::vector<std::size_t> numbers;
      for (const Time time : std::get<std::vector<Time>>(part)) numbers.push_back(event_at(time).number);
      text += steps_named(numbers);
    }
    return text;
  }

  struct Event {
    std::size_t number;
    Index scene;
    Replica replica;
  };

  [[nodiscard]] const Event& event_at(Time time) const { return events_.at(static_cast<std::size_t>(time - 1)); }

  const Target& target_;
  const History& history_;
  std::size_t length_;
  std::vector<std::string> names_;
  std::vector<CallPtr> probes_;
  Executor executor_;
  Branches branches_;

  Story story_;
  std::size_t number_ = 0;
  std::map<VersionId, std::pair<std::size_t, Index>> made_;  // the number and the scene of its step
  std::vector<Index> heads_;
  /// By client: the scene of the server that it last heard of.
  std::vector<Index> synced_;
  Index server_head_ = 0;
  std::vector<Event> events_;  // by time
};

}  // namespace

std::optional<Index> Story::first_wrong() const {
  const auto found = std::find_if(scenes.begin(), scenes.end(), [](const Scene& scene) { return scene.is_wrong; });
  return found == scenes.end() ? std::nullopt : std::optional(static_cast<Index>(found - scenes.begin()));
}

std::string Story::name(Index scene) const {
  if (scene == 0) return left_out > 0 ? "an earlier step" : "start";
  return steps_named({scenes[scene].number});
}

Story story_of(const Target& target, const HistoryFile& file, std::size_t length, std::size_t most_scenes) {
  return Teller(target, file, length).tell(most_scenes);
}

}  // namespace mrdt::detail
