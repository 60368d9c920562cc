// What reports say of `keeps-edits`.

#include "keeps_edits_text.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/explain.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kJudgedPerIndistinct = 5;

std::string phrase(NoOpinion cause) {
  constexpr std::array kPhrases{"had too many updates or orders", "had elements that it could not tell apart",
                                "had a concurrent update that showed no effect",
                                "made the subject throw in some order"};
  return kPhrases.at(static_cast<std::size_t>(cause));
}

}  // namespace

std::string serial_orders_text(const Counterexample& failure) {
  const SerialOrders* orders = failure.symptom.orders.get();
  if (orders == nullptr) return "";
  std::vector<std::string> step_at{""};  // by time
  std::size_t number = 0;
  for (const Step& step : failure.history) {
    number += step.counts() ? 1U : 0U;
    if (step.makes_event()) step_at.push_back(std::to_string(number));
  }
  const auto step_of = [&](Time time) { return step_at.at(static_cast<std::size_t>(time)); };

  std::string text = (orders->edit ? "That edit is step " + step_of(*orders->edit) + ". " : "") +
                     "These are the same updates on one replica, in each order:\n";
  for (const SerialOrders::Order& order : orders->shown) {
    std::vector<std::string> steps;
    std::transform(order.times.begin(), order.times.end(), std::back_inserter(steps), step_of);
    text += (steps.size() == 1 ? "  step " : "  steps ") + joined(steps, ", ") + ": " + joined(order.calls, "; ") +
            "\n    gives " + order.answer + '\n';
  }
  if (orders->runs > orders->shown.size()) text += "  and " + grouped(orders->runs - orders->shown.size()) + " more\n";
  return text +
         "Some designs do this on purpose. If yours does, leave that part out of the query, or write a "
         "specification.\n";
}

std::string opinions_text(const Opinions& opinions) {
  std::vector<std::string> causes;
  for (const NoOpinion cause : kNoOpinions) {
    if (opinions.none(cause) > 0) causes.push_back(grouped(opinions.none(cause)) + ' ' + phrase(cause));
  }
  return "keeps-edits judged " + counted(opinions.judged, "merged version", "merged versions") + ", " +
         grouped(opinions.with_concurrent_edits) + " of them with concurrent edits." +
         (causes.empty() ? ""
                         : " It had no opinion on " + grouped(opinions.none()) + ": " + joined(causes, ", ") + '.');
}

std::string advice_on(const Opinions& opinions) {
  constexpr auto kApart =
      "Give it a query whose elements can be told apart: each by a value of its own, by a member `id`, or by its first "
      "part. Take each id from a fresh argument or from the update's time.";
  const auto exceeds_judged = [&](NoOpinion cause) { return opinions.none(cause) > opinions.with_concurrent_edits; };
  if (exceeds_judged(NoOpinion::threw)) {
    return "An update must be possible after any others: have the subject refuse it, and not throw.";
  }
  // The versions that it cannot follow are those in which the merge differs from the runs, so a few are a warning.
  if (kJudgedPerIndistinct * opinions.none(NoOpinion::indistinct) > opinions.with_concurrent_edits) return kApart;
  if (opinions.with_concurrent_edits > 0) return "";
  if (exceeds_judged(NoOpinion::hidden_effect)) return "Give it a query that shows what each update does.";
  return opinions.judged > 0 ? kApart : "";
}

}  // namespace mrdt::detail
