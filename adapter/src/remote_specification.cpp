#include "remote_specification.hpp"

#include "mrdt/detail/history/text.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {
namespace {

// Short histories ask the same questions again and again. The replies are forgotten when their requests fill this much.
constexpr std::size_t kMostKnownBytes = std::size_t{32} << 20U;

/// With `theirs`, it gives the events of both sides, and each has its side.
std::string events_json(const oracle::Events& ours, const oracle::Events* theirs, bool has_clock) {
  using oracle::detail::Execution;
  const oracle::Events all = theirs == nullptr ? ours : Execution::merge(ours, *theirs);
  std::string json;
  for (const auto event : all.all<SentOperation>()) {
    json.append(json.empty() ? R"({"time":)" : R"(,{"time":)").append(std::to_string(event.time()));
    if (has_clock) json.append(R"(,"clock":)").append(std::to_string(event.clock()));
    json.append(R"(,"replica":)").append(std::to_string(event.replica())).append(R"(,"op":)").append(event->json);
    json.append(R"(,"value":)").append(event.answer().json()).append(R"(,"sees":[)");
    for (const auto seen : event.past().all<SentOperation>()) {
      json.append(json.back() == '[' ? "" : ",").append(std::to_string(seen.time()));
    }
    const auto is_in = [&](const oracle::Events& side) {
      return Execution::identity(side).contains(event.replica(), static_cast<oracle::detail::Tick>(event.time()));
    };
    json += theirs == nullptr ? "]}"
            : !is_in(ours)    ? R"(],"side":"theirs"})"
            : is_in(*theirs)  ? R"(],"side":"both"})"
                              : R"(],"side":"ours"})";
  }
  return '[' + json + ']';
}

}  // namespace

RemoteSpecification::RemoteSpecification(Processes& processes, const Subject& subject) : processes_(processes) {
  name = kAdaptersOwnSpec;
  vocabulary = subject.vocabulary;
  for (const AnswerForm form : subject.forms) rules.push_back({.form = form, .has_allows = form != AnswerForm::none});
  judges_merges = true;
}

Ruling RemoteSpecification::judge(const Question& question, const Value& given) const {
  return ask(operation_json(question.call), question.replica, given,
             events_json(question.events, nullptr, vocabulary->replicas.has_clock),
             rule(question.call).form == AnswerForm::unordered);
}

Ruling RemoteSpecification::judge_merge(const oracle::Events& ours, const oracle::Events& theirs, Replica replica,
                                        bool conflicted) const {
  return ask(R"(["merge"])", replica, Value::of(conflicted), events_json(ours, &theirs, vocabulary->replicas.has_clock),
             false);
}

oracle::Reason RemoteSpecification::reason(const Question& question, const Value& given) const {
  return oracle::Reason() << judge(question, given).why.c_str();
}

Ruling RemoteSpecification::ask(const std::string& operation, Replica replica, const Value& given,
                                const std::string& events, bool ignores_order) const {
  std::string request = R"({"do":"expect","op":)" + operation + R"(,"replica":)" + std::to_string(replica) +
                        R"(,"given":)" + given.json() + R"(,"events":)" + events + '}';
  if (const std::lock_guard lock(mutex_); known_.contains(request)) return known_.at(request);
  const std::string asked = "the adapter's specification, asked about " + printable(operation, 200) + ", ";
  Reply reply;
  try {
    reply = processes_.pipeline_for(Purpose::searching)->ask(request);
  } catch (const Crash& crash) {
    throw Unusable(asked + crash.what +
                   (crash.log.empty() ? "" : "\nIts standard error stream ends with:\n" + quoted_lines(crash.log)));
  }
  if (reply.error) throw Unusable(asked + "replied with the error " + printable(*reply.error, 1000));
  processes_.remarks.add_unknown_members("expect", reply);
  if (reply.value || reply.allowed) had_an_opinion_ = true;
  Ruling ruling{reply.allowed.value_or(true), std::nullopt, reply.why.value_or("")};
  if (reply.value && ignores_order) reply.value->sort();
  if (reply.value && *reply.value != given) ruling = {false, reply.value, ruling.why};
  const std::lock_guard lock(mutex_);
  if ((known_bytes_ += request.size()) > kMostKnownBytes) {
    known_.clear();
    known_bytes_ = 0;
  }
  return known_.emplace(std::move(request), std::move(ruling)).first->second;
}

}  // namespace mrdt::detail
