#include "remote_states.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

// The adapter must keep each state that is remembered, so only short beginnings are, and not too many.
constexpr std::size_t kLongestRemembered = 48;
constexpr std::size_t kMostRemembered = 2'000;
constexpr std::size_t kMostAnswersOfState = 256;
// A query may change its state, which shows only if it is asked again.
constexpr std::size_t kOneAskedAgainIn = 4;
constexpr std::size_t kLongestObjection = 300;
constexpr std::size_t kLongestStack = 4'000;

/// For a reply with an error. That of a hang says how long the adapter waited.
Crash crash_in(const Reply& reply, std::string log) {
  const std::string error = reply.error.value_or("");
  return {.what = reply.hung      ? error
                  : error.empty() ? "replied with an empty error"
                                  : "replied with the error " + Value::of(error).json(),
          .log = std::move(log),
          .hung = reply.hung,
          .stack = reply.stack.value_or("").substr(0, kLongestStack),
          .is_harmful = reply.harmful};
}

}  // namespace

/// An adapter may forget its states at an `init`. So a pipeline that is shared sends only one.
void RemoteStates::init(Slot to) {
  if (!pipeline_ || pipeline_->is_broken()) pipeline_ = processes_.pipeline_for(purpose_);
  pipeline_->take_log();
  states_.clear();
  std::shared_ptr<Outcome>& first = pipeline_->first_outcome;
  if (purpose_ != Purpose::searching || !first) {
    first = std::make_shared<Outcome>(outcome_of(
        "init", [](Slot made, Slot) { return init_request(made); }, nullptr));
  }
  if (pipeline_->outcomes > kMostRemembered) {
    first->next.clear();
    pipeline_->outcomes = 0;
  }
  if (purpose_ == Purpose::searching) latest_ = first;
  put(to, first->states[0]);
}

Value RemoteStates::apply(Slot to, Slot from, const Call& update, Context at) {
  return make(
      "apply", to,
      [&](Slot made, Slot) {
        return apply_request(made, id(from), update, at, subject_.vocabulary->replicas.has_clock);
      },
      update.shape);
}

void RemoteStates::merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) {
  const auto base_id =
      subject_.vocabulary->replicas.merge_takes_base() ? std::optional(id(hides_bases_ ? ours : base)) : std::nullopt;
  make("merge", to, [&](Slot made, Slot) { return merge_request(made, base_id, id(ours), id(theirs), sync); });
}

/// The reply speaks of the new replica's state. The old one's is shown as it was.
void RemoteStates::fork(Slot child, Slot parent, Slot from, Replica newcomer, Time clock) {
  const std::shared_ptr<const Stored> before = states_[from];
  const auto request = [&](Slot made, Slot old) { return fork_request(made, old, before->id, newcomer, clock); };
  make("fork", child, request, nullptr, parent);
  states_[parent]->show = before->show;
  states_[parent]->broken = before->broken;
}

void RemoteStates::upkeep(Slot to, Slot from, std::string_view name, Replica own) {
  make("upkeep", to, [&](Slot made, Slot) { return upkeep_request(made, id(from), name, own); });
}

void RemoteStates::receive(Slot to, Slot from, Change change, Replica own) {
  make("receive", to, [&](Slot made, Slot) {
    return receive_request(made, id(from), {id(change.before), id(change.after)}, own);
  });
}

void RemoteStates::create(Slot to, Replica client) {
  make("create", to, [&](Slot made, Slot) { return create_request(made, client); });
}

void RemoteStates::init_server(Slot to) {
  make("server", to, [](Slot made, Slot) { return server_request(made); });
}

void RemoteStates::exchange(Ends to, Ends from, const Sync& sync) {
  const auto request = [&](Slot client, Slot server) {
    return exchange_request({client, server}, {id(from.client), id(from.server)}, sync);
  };
  make("exchange", to.client, request, nullptr, to.server);
}

Value RemoteStates::query(Slot from, const Call& query) {
  // A map's `get` of an update that returns nothing is no operation of an adapter.
  if (subject_.forms[query.shape->index] == AnswerForm::none) return {};
  std::map<std::string, Value>& answers = states_[from]->answers;
  std::string request = query_request(id(from), query);
  const auto known = answers.find(request);
  if (known != answers.end() && ++known_answers_ % kOneAskedAgainIn != 0) return known->second;
  Reply reply = ask(request, asks_by_key_);
  if (reply.broken || reply.refused || reply.conflict) {
    processes_.remarks.add(R"(A reply to 'query' has "broken", "refused" or "conflict", which is ignored there.)");
  }
  Value answer = answer_in(reply, *query.shape);
  if (purpose_ == Purpose::searching && answers.size() < kMostAnswersOfState) {
    answers.emplace(std::move(request), answer);
  }
  return answer;
}

Value RemoteStates::make(const std::string& name, Slot to, const Request& request, const Shape* update,
                         std::optional<Slot> second) {
  // If this call throws, nothing more is remembered until the next `init`.
  const std::shared_ptr<Outcome> previous = std::exchange(latest_, nullptr);
  const bool is_remembered = previous && previous->depth < kLongestRemembered;
  const std::string key = is_remembered ? request(0, 0) : "";
  std::shared_ptr<Outcome> outcome = is_remembered ? previous->next[key] : nullptr;
  if (!outcome) {
    outcome = std::make_shared<Outcome>(outcome_of(name, request, update));
    if (is_remembered) {
      outcome->depth = previous->depth + 1;
      previous->next[key] = outcome;
      ++pipeline_->outcomes;
    }
  }
  if (is_remembered) latest_ = outcome;
  declined_ = outcome->states[0] == nullptr;
  if (!declined_) put(to, outcome->states[0]);
  if (second) put(*second, outcome->states[1]);
  return outcome->answer;
}

Outcome RemoteStates::outcome_of(const std::string& name, const Request& request, const Shape* update) {
  Outcome outcome{{pipeline_->new_state(), name == "fork" || name == "exchange" ? pipeline_->new_state() : nullptr}};
  const auto& [made, second] = outcome.states;
  Reply reply = ask(request(made->id, second ? second->id : 0), asks_by_key_ && name != "init");
  if ((reply.refused && name != "apply") || (reply.conflict && name != "merge" && name != "exchange")) {
    throw Unusable(
        R"(only the reply to 'apply' can have "refused", and only those to 'merge' and 'exchange' can have "conflict")");
  }
  if (reply.broken && !subject_.has_invariant) {
    throw Unusable(R"(a reply has "broken", but the reply to 'init' has "invariant": false)");
  }
  if (reply.refused || reply.conflict) return {};
  update != nullptr ? (void)(outcome.answer = answer_in(reply, *update)) : expect_no_answer_in(reply, name);
  if (second) second->show = std::move(reply.show_server);
  *made = {made->id, std::move(reply.show), std::move(reply.broken), std::move(reply.key)};
  return outcome;
}

Reply RemoteStates::ask(std::string request, bool is_by_key) {
  if (is_by_key) mark_by_key(request);
  Reply reply = pipeline_->ask(request);
  if (reply.no_key && !objection_to_reuse_) objection_to_reuse_ = printable(*reply.no_key, kLongestObjection);
  if (reply.error) throw crash_in(reply, pipeline_->take_log());
  return reply;
}

void RemoteStates::put(Slot slot, std::shared_ptr<Stored> state) {
  if (slot >= states_.size()) states_.resize(std::size_t{slot} + 1);
  states_[slot] = std::move(state);
}

Value RemoteStates::answer_in(Reply& reply, const Shape& shape) {
  const std::string& verb = shape.words.front();
  processes_.remarks.add_unknown_members(verb, reply);
  if (!reply.value) return {};
  const bool is_expected = subject_.forms[shape.index] != AnswerForm::none;
  if (!is_expected && reply.value->is_null()) return {};
  has_given_value_.resize(subject_.forms.size());
  if (!has_given_value_[shape.index]) {
    has_given_value_[shape.index] = true;
    processes_.remarks.add_value_of(verb);
    if (!is_expected && !subject_.vocabulary->has_fixed_arguments()) {
      processes_.remarks.add("The adapter's " + in_quotes(usage(shape)) +
                             " returns a value, which is not checked: the specification has none for it.");
    }
  }
  if (is_expected || !subject_.vocabulary->has_fixed_arguments()) {
    return is_expected ? std::move(*reply.value) : Value{};
  }
  throw UnexpectedValue("the adapter's " + in_quotes(verb) +
                        R"( gives a "value" only in some states: have it give "value": null in the others)");
}

void RemoteStates::expect_no_answer_in(const Reply& reply, const std::string& request) {
  processes_.remarks.add_unknown_members(request, reply);
  if (!reply.replication.empty() && request != "init") {
    processes_.remarks.add("The adapter's replies to " + in_quotes(request) + " have " +
                           in_quotes(reply.replication.begin()->first) + ", which counts only in the reply to 'init'.");
  }
  if (reply.value && !reply.value->is_null()) {
    processes_.remarks.add("The adapter's replies to " + in_quotes(request) + " have a \"value\", which is ignored.");
  }
}

/// Without a `show`, a query that takes no arguments stands for the state.
std::string RemoteStates::show(Slot slot) {
  if (states_[slot]->show) return *states_[slot]->show;
  const std::vector<CallPtr> queries = bare_queries(*subject_.vocabulary);
  return queries.empty() ? "?" : query(slot, *queries.front()).json();
}

}  // namespace mrdt::detail
