// The shrinker keeps the simplest failure so far, and lets the passes of passes.hpp offer histories near it. It runs
// each, and adopts the first that fails and is simpler. These things always hold:
//
// - The best failure is one that the runner produced, of the property that first failed.
// - It lies within the model, and no replica acts in it that the options rule out.
// - It is replaced only by one with a lower `key_of`. That order is strict, so shrinking ends.
// - No candidate is run twice, and the work is counted in steps and not in time. So a failure always shrinks alike.
//
// When no pass finds a simpler failure, the shrinker tries to *escape*: it runs the passes on the other failures of
// about the same length that it met on the way, since one of those may shrink further.

#include "mrdt/detail/shrink/shrinker.hpp"

#include <deque>
#include <unordered_set>

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "mrdt/detail/shrink/passes.hpp"
#include "screen.hpp"

namespace mrdt::detail {
namespace {

using Key = std::vector<std::uint64_t>;

// Effort is counted in steps run: for the whole shrinking, and for one attempt to escape a local minimum.
constexpr std::size_t kTotalEffort = 20'000'000;
constexpr std::size_t kEscapeEffort = 30'000;
constexpr std::size_t kTangledEscapeEffort = 160'000;
constexpr std::size_t kShortestTangled = 8;
constexpr std::size_t kLongestTangled = 16;
// A run that ends the subject's process costs a new process, and one that hangs also costs a wait. So such runs are
// limited in each escape, and once the failure is known to be as short as it can be.
constexpr std::size_t kDeathsPerEscape = 1'000;
constexpr std::size_t kHangsPerEscape = 100;
constexpr std::size_t kDeathsOnceShortest = 32;
// Harm adds up, and the subject must still be able to confirm the failure.
constexpr std::size_t kMostHarmfulCrashes = 60;
// Under a time limit, the shrinker leaves this much for confirming and explaining the failure.
constexpr int kRunsToConclude = 24;
constexpr Seconds kMomentToConclude(0.25);

std::uint64_t fingerprint(const History& history) {
  std::uint64_t hash = 0;
  for (const Step& step : history) {
    const std::uint64_t what = step.has_call() ? step.call->shape->index : step.source;
    hash = mix(mix(hash, way_or_time(step)), static_cast<std::uint64_t>(step.clock));
    hash = mix(hash, what << 16U | step.branch << 8U | static_cast<std::uint64_t>(step.kind));
    for (std::size_t i = 0; step.has_call() && i < step.call->arguments.size(); ++i) {
      const Value& argument = step.call->arguments[i];
      const auto* integer = argument.get_if<std::int64_t>();
      const auto* text = argument.get_if<std::string>();
      hash = mix(hash, integer != nullptr ? static_cast<std::uint64_t>(*integer)
                                          : std::hash<std::string>{}(text != nullptr ? *text : argument.json()));
    }
  }
  return hash;
}

/// A branch that is only forked and merged from is a copy of a version, and no replica that the subject hears of.
std::size_t replicas_acting_in(const History& history) {
  std::size_t replicas = 1;
  for (const Step& step : history) replicas = std::max<std::size_t>(replicas, step.moves_head() ? step.branch + 1 : 0);
  return replicas;
}

/// The passes know only branches that are forked, so clients get forks for as long as they are edited.
History with_forked_clients(const History& history) {
  History forked;
  for (Replica client = 1; client < branches_of(history); ++client) forked.push_back(Step::fork(client, 0));
  forked.insert(forked.end(), history.begin(), history.end());
  return forked;
}

History without_forks(History history) {
  std::erase_if(history, [](const Step& step) { return step.makes_branch(); });
  number_clients(history);
  return history;
}

History without_observations(const Counterexample& failure) {
  return prefix_of(failure.history, failure.observed_from);
}

Key key_of(const Counterexample& failure) {
  // Of two failures with one length, the one that needs fewer of the declared steps shows better which is at fault.
  const auto is_special = [](const Step& step) { return step.way != nullptr || step.delivers(); };
  const auto has_clock = [](const Step& step) { return step.clock != 0; };
  Key key{failure.length,
          static_cast<std::uint64_t>(std::count_if(failure.history.begin(), failure.history.end(), has_clock)),
          static_cast<std::uint64_t>(std::count_if(failure.history.begin(), failure.history.end(), is_special)),
          static_cast<std::uint64_t>(failure.model)};
  for (const Key& part : {simplicity_key(without_observations(failure)), simplicity_key(failure.history)}) {
    key.insert(key.end(), part.begin(), part.end());
  }
  return key;
}

class Shrinker {
 public:
  Shrinker(const Target& target, const RunOptions& options, Model model, Counterexample failure,
           std::size_t fewest_steps, std::span<const Pass> passes)
      : fewest_steps_(fewest_steps),
        passes_(passes),
        replicas_(std::max(options.branches, replicas_acting_in(failure.history))),
        vocabulary_(target.vocabulary()),
        cost_(target.subject->cost),
        bounds_{.model = model, .fast_forward = options.fast_forward, .distinct_values = target.distinct_values()},
        runner_(target, options.only_for(failure.symptom.property).searching(model)),
        as_written_(target, options.only_for(failure.symptom.property).searching(model).without_swaps()),
        screen_(target, options.only_for(failure.symptom.property).searching(model),
                failure.symptom.crash ? 1 : lanes_of(target, options)),
        best_(std::move(failure)),
        best_key_(key_of(best_)) {}

  Counterexample run(const MustStop& must_stop = nullptr) {
    must_stop_ = must_stop;
    try {
      do {
        while (!exhausted() && improve_from(editable(best_), false)) {
        }
      } while (escape());
    } catch (const OutOfTime&) {
      return best_;
    }
    return best_;
  }

  /// As `run`, but it gives up a failure that is not observable as soon as a candidate shows an observable one.
  Counterexample run_until_outranked() {
    yields_to_rival_ = !is_observable(best_.symptom.property);
    return run();
  }

  /// The shortest failure of another observable property that a candidate showed.
  [[nodiscard]] const std::optional<Counterexample>& rival() const { return rival_; }

 private:
  /// A subject whose calls cost more than `highest_cost` gets less effort in proportion.
  [[nodiscard]] std::size_t scaled(std::size_t effort, double highest_cost = 2) const {
    return static_cast<std::size_t>(std::min(highest_cost / cost_, 1.0) * static_cast<double>(effort));
  }

  [[nodiscard]] bool exhausted() const {
    return effort_ > scaled(kTotalEffort) || (yields_to_rival_ && rival_) || (must_stop_ && must_stop_(best_.length)) ||
           deaths_once_shortest_ > kDeathsOnceShortest || harmful_crashes_ > kMostHarmfulCrashes ||
           !TimeLimit::leaves(kRunsToConclude * time_of_best_ + kMomentToConclude);
  }

  void pay_for(const Crash& crash) {
    harmful_crashes_ += static_cast<std::size_t>(crash.is_harmful);
    if (!crash.ended_process) return;
    deaths_once_shortest_ += static_cast<std::size_t>(best_.length <= fewest_steps_);
    deaths_in_escape_ += crash.hung ? kDeathsPerEscape / kHangsPerEscape : 1;
  }

  [[nodiscard]] bool admits(const History& candidate) const {
    return bounds_.admits(candidate) && replicas_acting_in(candidate) <= replicas_;
  }

  std::optional<Counterexample> failure_of(const History& candidate, bool is_known_to_pass = false) {
    if (!admits(candidate)) return std::nullopt;
    effort_ += candidate.size();
    if (is_known_to_pass) return std::nullopt;
    const Clock::time_point start = Clock::now();
    std::optional<Counterexample> failure = runner_.run(candidate);
    time_of_last_ = Clock::now() - start;
    if (failure && failure->symptom.crash) pay_for(*failure->symptom.crash);
    // A swapped merge takes steps to write out, and may hide a failure that needs none.
    if (failure && failure->length > length_of(candidate)) {
      if (std::optional<Counterexample> shorter = as_written_.run(candidate)) failure = std::move(shorter);
    }
    if (!failure || failure->symptom.property == best_.symptom.property) return failure;
    if (is_observable(failure->symptom.property) && (!rival_ || failure->length < rival_->length)) rival_ = failure;
    return std::nullopt;
  }

  /// The steps to edit. The final calls that observe the fault are left out if the probes find it without them.
  History editable(const Counterexample& failure) {
    History history = without_observations(failure);
    if (history.size() < failure.history.size() && (history.empty() || !failure_of(history))) history = failure.history;
    for (Step& step : history) step.stated = nullptr;
    label_updates(history);
    return history;
  }

  bool adopt_if_simpler(const Counterexample& failure) {
    if (failure.length > best_.length) return false;
    Key key = key_of(failure);
    if (key >= best_key_) return false;
    best_ = failure;
    time_of_best_ = time_of_last_;
    best_key_ = std::move(key);
    return true;
  }

  /// Takes the candidates in order, and adopts the first that is simpler and still fails. Those of about the same
  /// length are kept for `escape`.
  bool improve_with(const std::vector<History>& candidates) {
    std::vector<const History*> to_screen;
    to_screen.reserve(candidates.size());
    for (const History& candidate : candidates) {
      to_screen.push_back(screen_.lanes() > 1 && admits(candidate) ? &candidate : nullptr);
    }
    const std::vector<bool> passes = screen_.passes(to_screen);
    for (std::size_t index = 0; index < candidates.size(); ++index) {
      if (!tried_.insert(fingerprint(candidates[index])).second) continue;
      std::optional<Counterexample> failure = failure_of(candidates[index], passes[index]);
      if (failure && adopt_if_simpler(*failure)) return true;
      if (failure && failure->length <= best_.length + 1) plateau_.push_back(std::move(*failure));
      if (exhausted()) break;
    }
    return false;
  }

  /// Gives the passes' candidates to `improve_with` in batches. What follows an adopted candidate was screened in vain,
  /// so the batches start small.
  bool improve_from(const History& history, bool is_escaping) {
    const std::size_t length = best_.length;
    bool improved = false;
    std::vector<History> batch;
    std::size_t offered = 0;
    // Many long histories at once would fill the subject's memory.
    const std::size_t widest = history.size() <= kDefaultSteps ? screen_.lanes() : 1;
    const bool has_server = vocabulary_.replicas.has_server;
    const Offer offer = [&](History candidate) {
      if (has_server && (candidate = without_forks(std::move(candidate))).empty()) return false;
      if (!tried_.contains(fingerprint(candidate))) batch.push_back(std::move(candidate));
      if (batch.size() < std::clamp<std::size_t>(is_escaping ? widest : offered / 2, 1, widest)) return false;
      offered += batch.size();
      improved = improve_with(std::exchange(batch, {}));
      return improved || exhausted();
    };
    const History& edited = has_server ? with_forked_clients(history) : history;
    for (const Pass& pass : passes_) {
      if ((pass.helps_to_escape || !is_escaping) && pass.edit(edited, vocabulary_, offer)) break;
    }
    improved = improved || improve_with(batch);
    if (best_.length < length) plateau_.clear();
    return improved;
  }

  /// At a local minimum, tries to shrink other failures of about the same length. One of them may shrink further.
  bool escape() {
    if (escaping_from_ != best_.length) {
      escape_end_ =
          effort_ + (is_tangled(best_, fewest_steps_) ? scaled(kTangledEscapeEffort, 10) : scaled(kEscapeEffort));
      deaths_in_escape_ = 0;
    }
    escaping_from_ = best_.length;
    while (!plateau_.empty() && effort_ < escape_end_ && deaths_in_escape_ < kDeathsPerEscape && !exhausted()) {
      const History history = editable(plateau_.front());
      plateau_.pop_front();
      if (improve_from(history, true)) return true;
    }
    return false;
  }

  std::size_t fewest_steps_;
  std::span<const Pass> passes_;
  std::size_t replicas_;
  const Vocabulary& vocabulary_;
  double cost_;
  Bounds bounds_;
  Runner runner_;
  Runner as_written_;
  Screen screen_;
  Counterexample best_;
  Key best_key_;
  std::optional<Counterexample> rival_;
  bool yields_to_rival_ = false;
  MustStop must_stop_;
  std::unordered_set<std::uint64_t> tried_;
  std::deque<Counterexample> plateau_;
  std::size_t effort_ = 0;
  std::optional<std::size_t> escaping_from_;
  std::size_t escape_end_ = 0;
  std::size_t deaths_in_escape_ = 0;  // a hang counts as several
  std::size_t deaths_once_shortest_ = 0;
  std::size_t harmful_crashes_ = 0;
  Seconds time_of_last_{0};
  Seconds time_of_best_{0};
};

}  // namespace

bool is_tangled(const Counterexample& failure, std::size_t fewest_steps) {
  return failure.length >= kShortestTangled && failure.length <= kLongestTangled && failure.length > fewest_steps &&
         !failure.symptom.crash;
}

Counterexample shrink(const Target& target, const RunOptions& options, Model model, Counterexample failure,
                      const MustStop& must_stop) {
  return Shrinker(target, options, model, std::move(failure), 0, all_passes()).run(must_stop);
}

Counterexample shrink_to_best_ranked(const Target& target, const RunOptions& options, Model model,
                                     Counterexample failure, std::size_t fewest_steps, std::span<const Pass> passes) {
  const auto rank = [](const Counterexample& one) { return rank_of(one.symptom.property, one.length, {}); };
  std::optional<Counterexample> best;
  for (std::optional<Counterexample> next = std::move(failure); next;) {
    Shrinker shrinker(target, options, model, std::move(*next), fewest_steps, passes);
    Counterexample shrunk = shrinker.run_until_outranked();
    if (best && rank(shrunk) >= rank(*best)) break;
    best = std::move(shrunk);
    next = shrinker.rival();
  }
  return std::move(*best);
}

}  // namespace mrdt::detail
