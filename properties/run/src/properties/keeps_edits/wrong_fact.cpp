// A failure of `keeps-edits` in words, and as JSON for a reproduction to assert.

#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/judge.hpp"
#include "version_facts.hpp"

namespace mrdt::detail {
namespace {

using oracle::detail::Anomaly;
using oracle::detail::FactTable;

constexpr std::size_t kMostOrdersShown = 6;
constexpr std::size_t kLongestPart = 80;

std::string what_became_of(const Anomaly& anomaly, std::span<const VersionEvent> events) {
  const std::string edit = anomaly.edit ? in_quotes(call_text(*events[*anomaly.edit].call)) : "";
  switch (anomaly.kind) {
    case Anomaly::Kind::lost:
      return anomaly.edit ? "the edit " + edit + " is lost" : "something is lost that no update removed";
    case Anomaly::Kind::returned:
      return anomaly.edit ? "what " + edit + " removed has come back" : "something has appeared that no update made";
    case Anomaly::Kind::doubled:
      return anomaly.edit ? "the edit " + edit + " is doubled" : "an element is doubled";
    case Anomaly::Kind::altered:
      break;
  }
  return anomaly.edit ? "what " + edit + " made is altered" : "something is altered that no update changed";
}

std::string times_text(std::size_t count) { return count == 1 ? "once" : counted(count, "time", "times"); }

/// Completes "In every serial order, ...".
std::string what_runs_have(const Anomaly& anomaly, const FactTable& table) {
  const auto& [kind, parent, name] = table.about(anomaly.fact);
  const std::string place = printable(table.text_of(parent), kLongestPart);
  const std::string named = printable(readable(table.value(name)), kLongestPart);
  const std::size_t count = table.count(anomaly.expected);
  switch (kind) {
    case FactTable::Kind::key:
      return place + (count > 0 ? " has the key " : " lacks the key ") + named;
    case FactTable::Kind::part:
      return place + (count > 0 ? " has a part " : " has no part ") + named;
    case FactTable::Kind::element:
      if (anomaly.bound == Anomaly::Bound::at_most) return place + " has " + named + " at most " + times_text(count);
      return place + (count > 0 ? " has " : " lacks ") + named +
             (count > 1 || (count == 1 && anomaly.kind == Anomaly::Kind::returned) ? ' ' + times_text(count) : "");
    case FactTable::Kind::size:
      return place + " has " +
             (FactTable::is_text(name) ? counted(count, "letter", "letters") : counted(count, "element", "elements"));
    case FactTable::Kind::anywhere:
      return place + " has " + named + " somewhere";
    case FactTable::Kind::answer:
    case FactTable::Kind::order:
    case FactTable::Kind::value:
      break;
  }
  return place + (FactTable::is_container(anomaly.expected)
                      ? " has parts of its own"
                      : " is " + printable(readable(table.value(anomaly.expected)), kLongestPart));
}

/// docs/keeps-edits.md describes the members.
Value json_of_fact(const Anomaly& anomaly, const FactTable& table) {
  const FactTable::Kind kind = table.kind(anomaly.fact);
  Value expected = Value::of(table.count(anomaly.expected));
  std::string member = anomaly.bound == Anomaly::Bound::exactly   ? "count"
                       : anomaly.bound == Anomaly::Bound::at_most ? "count_at_most"
                                                                  : "count_at_least";
  if (kind == FactTable::Kind::size || FactTable::is_container(anomaly.expected)) member = "size_at_least";
  if (kind == FactTable::Kind::value && !FactTable::is_container(anomaly.expected)) {
    member = "value";
    expected = table.value(anomaly.expected);
  }
  return Value::of(Value::Object{{"path", member}, {table.path_of(anomaly.fact), expected}});
}

std::string text_of_step(const SerialStep& step, const VersionEvent& event) {
  std::string call = printable(call_text(step.call != nullptr ? *step.call : *event.call), kLongestPart);
  if (step.outcome == oracle::detail::RunStep::Outcome::made) return call;
  return call + (step.call != nullptr ? " (refused)" : " (its target is gone)");
}

}  // namespace

WrongFact described(const Anomaly& anomaly, const FactTable& table, std::span<const VersionEvent> events,
                    std::span<const SerialRun> runs, std::size_t query,
                    const std::function<Value(SerialStates::Node&)>& answer_of) {
  WrongFact wrong{
      query,
      "so " + what_became_of(anomaly, events) + ": in every serial order, " + what_runs_have(anomaly, table),
      {.fact = json_of_fact(anomaly, table), .runs = runs.size()}};
  if (anomaly.edit) wrong.orders.edit = events[*anomaly.edit].made->at.time;
  for (const SerialRun& run : runs.first(std::min(runs.size(), kMostOrdersShown))) {
    SerialOrders::Order& order = wrong.orders.shown.emplace_back();
    for (const SerialStep& step : run) {
      order.times.push_back(events[step.event].made->at.time);
      order.calls.push_back(text_of_step(step, events[step.event]));
    }
    order.answer = brief(answer_of(*run.back().after));
  }
  return wrong;
}

}  // namespace mrdt::detail
