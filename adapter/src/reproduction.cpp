#include "mrdt/detail/reproduction.hpp"

#include <algorithm>

#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "transcript.hpp"

namespace mrdt::detail {
namespace {

using Entry = Transcript::Entry;

// A subject that breaks a tie at random gives the same answers so often in a row once in 4,000 times.
constexpr int kRepeats = 12;
constexpr std::size_t kLongestQuickHistory = 100;
// The author is waiting for the report.
constexpr std::chrono::seconds kTimeToReproduce(3);

bool asks_the_same(const Step& one, const Step& other) {
  return one.has_call() && other.has_call() && one.call->shape == other.call->shape &&
         one.call->arguments == other.call->arguments;
}

/// The history with the sides of its last merge swapped. What follows that merge is asked of the other side.
History with_last_merge_swapped(History history) {
  const auto merge = std::find_if(history.rbegin(), history.rend(), [](const Step& step) { return !step.has_call(); });
  if (merge == history.rend() || !merge->merges()) return {};
  std::swap(merge->branch, merge->source);
  std::for_each(history.rbegin(), merge, [&](Step& step) { step.branch = merge->branch; });
  return history;
}

History without_upkeep(History history) {
  return std::erase_if(history, [](const Step& step) { return step.is_dispensable(); }) > 0 ? history : History{};
}

/// Finds the assertion by running the history. It prefers to compare two replies, since a repaired subject may then
/// give any answer that it gives twice.
class Reproducer {
 public:
  Reproducer(const Target& target, const Failure& failure, const HistoryFile& file, bool reads_each_version)
      : target_(target),
        failure_(failure),
        file_(file),
        empty_(target, file.headers.fast_forward, reads_each_version),
        transcript_(empty_) {}

  Value reproduction() {
    try {
      entries_ = transcript_.run(file_.history);
      const std::optional<JsonObject> found = failure_.property == Property::crash ? std::nullopt : assertion();
      return found ? written(found->value()) : Value{};
    } catch (const Crash&) {
      return failure_.property == Property::crash ? written({}) : Value{};
    }
  }

 private:
  [[nodiscard]] Value written(const Value& assertion) const {
    return JsonObject().add("requests", transcript_.requests()).add("assertion", assertion).value();
  }

  std::optional<JsonObject> assertion() {
    const Entry& last = entries_.back();
    if (failure_.property == Property::invariant) {
      return last.breaks_invariant ? std::optional(about(last, "broken").add("equals", Value{})) : std::nullopt;
    }
    if (failure_.property == Property::convergence) {
      if (auto twins = between_twins()) return twins;
      if (auto runs = between_runs(with_last_merge_swapped(file_.history))) return runs;
      if (auto runs = between_runs(without_upkeep(file_.history))) return runs;
      // Only the answer to an update can have a twin that no history shows.
      if (!last.step.counts()) return std::nullopt;
    }
    if (last.step.syncs() && last.is_declined != last.step.conflicts) {
      return about(last, "conflict").add("equals", last.step.conflicts);
    }
    if (!failure_.actual) return target_.replicas().settles ? between_rounds() : std::nullopt;
    if (!last.step.has_call() || last.answer != *failure_.actual) return std::nullopt;
    if (failure_.expected) return about(last, "value").add("equals", *failure_.expected);
    JsonObject differs = about(last, "value").add("differs_from", last.answer);
    return failure_.fact.is_null() ? differs : differs.add("fact", failure_.fact);
  }

  [[nodiscard]] JsonObject about(const Entry& entry, const std::string& member) const {
    JsonObject assertion = JsonObject().add("request", entry.request).add("member", member);
    if (member == "value") assertion.add("unordered", target_.form(*entry.step.call->shape) == AnswerForm::unordered);
    return assertion;
  }

  /// Two versions of the history give the failure's two answers.
  [[nodiscard]] std::optional<JsonObject> between_twins() const {
    const Entry& last = entries_.back();
    const auto twin = std::find_if(entries_.rbegin(), entries_.rend(), [&](const Entry& entry) {
      return asks_the_same(entry.step, last.step) && entry.answer == failure_.expected;
    });
    if (twin == entries_.rend() || last.answer != failure_.actual) return std::nullopt;
    return about(last, "value").add("same_as", twin->request);
  }

  /// A second history, which must end as the first does, ends otherwise.
  std::optional<JsonObject> between_runs(const History& other) {
    Transcript longer = transcript_;
    const std::vector<Entry> second = entries_if_possible(longer, other);
    const Entry& last = entries_.back();
    if (second.empty() || second.back().step.kind != last.step.kind) return std::nullopt;
    const bool declines_alike = second.back().is_declined == last.is_declined;
    if (declines_alike && second.back().answer == last.answer) return std::nullopt;
    transcript_ = std::move(longer);
    const char* member = declines_alike ? "value" : last.step.has_call() ? "refused" : "conflict";
    return about(last, member).add("same_as", second.back().request);
  }

  /// Two replicas sync for as long as they may take to settle, and one more round still changes an answer.
  std::optional<JsonObject> between_rounds() {
    const Step& last = file_.history.back();
    for (Replica partner = 0; partner < branches_of(file_.history); ++partner) {
      if (partner == last.branch) continue;
      for (const CallPtr& query : bare_queries(target_.vocabulary())) {
        if (auto found = between_rounds(last, partner, Step::calling(last.branch, query))) return found;
      }
    }
    return std::nullopt;
  }

  std::optional<JsonObject> between_rounds(const Step& last, Replica partner, const Step& query) {
    const Way* way = last.merges() ? last.way : nullptr;
    History history = file_.history;
    for (std::size_t round = 0; round <= kMostRoundsToSettle; ++round) {
      for (const auto& [into, from] : {std::pair(partner, last.branch), {last.branch, partner}}) {
        const History sync = target_.replicas().has_server ? full_sync_of(into, target_.replicas())
                                                           : History{Step::merge(into, from, way)};
        history.insert(history.end(), sync.begin(), sync.end());
      }
      if (round + 1 >= kMostRoundsToSettle) history.push_back(query);
    }
    Transcript longer = empty_;
    std::vector<Entry> answers = entries_if_possible(longer, history);
    std::erase_if(answers, [](const Entry& entry) { return entry.step.counts(); });
    if (answers.size() < 2 || answers.back().answer == answers[answers.size() - 2].answer) return std::nullopt;
    transcript_ = std::move(longer);
    return about(answers.back(), "value").add("same_as", answers[answers.size() - 2].request);
  }

  /// A history that was made up here may merge from a branch with a gap.
  static std::vector<Entry> entries_if_possible(Transcript& transcript, const History& history) {
    try {
      return history.empty() ? std::vector<Entry>{} : transcript.run(history);
    } catch (const ImpossibleStep&) {
      return {};
    }
  }

  const Target& target_;
  const Failure& failure_;
  const HistoryFile& file_;
  const Transcript empty_;
  Transcript transcript_;
  std::vector<Entry> entries_;
};

Value repeatable_reproduction(const Target& target, const Failure& failure) {
  const HistoryFile file = parse_failure(failure.history, target.vocabulary());
  // Each crash may take a whole timeout, and a long history seconds.
  const bool is_quick = failure.property != Property::crash && failure.length <= kLongestQuickHistory;
  for (const bool reads_each_version : {false, true}) {
    if (reads_each_version && failure.length > kLongestShortHistory) break;
    const auto reproduce = [&] { return Reproducer(target, failure, file, reads_each_version).reproduction(); };
    Value found = reproduce();
    // A slow subject gets as many repeats as there is time for. The search has repeated its failure already.
    for (int repeat = 0; is_quick && repeat < kRepeats && !found.is_null(); ++repeat) {
      if (if_in_time(reproduce, found) != found) found = {};
    }
    if (!found.is_null()) return found;
  }
  return {};
}

}  // namespace

std::optional<Value> reproduction_of(const Target& target, const Failure& failure) {
  const TimeLimit limit(Clock::now() + kTimeToReproduce);
  // The report has its verdict, and must not be lost to these extra runs.
  try {
    return repeatable_reproduction(target, failure);
  } catch (const Error&) {
    return std::nullopt;
  } catch (const OutOfTime&) {
    return std::nullopt;
  }
}

}  // namespace mrdt::detail
