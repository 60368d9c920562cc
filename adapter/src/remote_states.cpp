#include "remote_states.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostUnanswered = 1024;
constexpr std::size_t kRequestsPerWrite = 64;
constexpr std::size_t kMostWrongGuesses = 8;
constexpr std::uint64_t kStatesWithoutRefusal = 1'000;
constexpr std::size_t kTooManyToWaitFor = 20'000;
// Past this, a new process is quicker than replies that nobody wants.
constexpr std::chrono::milliseconds kTimeToDrop(300);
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
          .stack = reply.stack.value_or("").substr(0, kLongestStack)};
}

}  // namespace

RemoteStates::~RemoteStates() {
  pool_.replies += answered_;
  try {
    drop_unanswered();
  } catch (const Unusable&) {
    return;  // the next process will do the same to someone who can report it
  }
  if (connection_) pool_.give_back(std::move(connection_));
}

void RemoteStates::init(Slot to) { expect_no_answer_in(store(to, {Request::Kind::init, init_request(to)}), "init"); }

Value RemoteStates::apply(Slot to, Slot from, const Call& update, Context at) {
  return answer_in(store(to, {Request::Kind::change, apply_request(to, from, update, at)}, &Reply::refused),
                   *update.shape);
}

void RemoteStates::merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) {
  const auto sent_base =
      subject_.vocabulary->replicas.has_base ? std::optional(hides_bases_ ? ours : base) : std::nullopt;
  expect_no_answer_in(
      store(to, {Request::Kind::change, merge_request(to, sent_base, ours, theirs, sync)}, &Reply::conflict), "merge");
}

/// The reply speaks of the new replica's state. The old one's is shown as it was.
void RemoteStates::fork(Slot child, Slot parent, Slot from, Replica newcomer) {
  expect_no_answer_in(store(child, {Request::Kind::change, fork_request(child, parent, from, newcomer)}), "fork");
  made_.resize(std::max<std::size_t>(made_.size(), parent + 1));
  made_[parent] = made_[from];
}

void RemoteStates::upkeep(Slot to, Slot from, std::string_view name, Replica own) {
  expect_no_answer_in(store(to, {Request::Kind::change, upkeep_request(to, from, name, own)}), "upkeep");
}

void RemoteStates::receive(Slot to, Slot from, Change change, Replica own) {
  expect_no_answer_in(store(to, {Request::Kind::change, receive_request(to, from, change, own)}), "receive");
}

Value RemoteStates::query(Slot from, const Call& query) {
  // A map's `get` of an update that returns nothing is no operation of an adapter.
  if (subject_.forms[query.shape->index] == AnswerForm::none) return {};
  Reply reply = ask({Request::Kind::query, query_request(from, query)});
  if (reply.broken || reply.refused || reply.conflict) {
    pool_.remarks.add(R"(A reply to 'query' has "broken", "refused" or "conflict", which is ignored there.)");
  }
  return answer_in(std::move(reply), *query.shape);
}

Value RemoteStates::answer_in(Reply reply, const Shape& shape) {
  const std::string& verb = shape.words.front();
  pool_.remarks.add_unknown_members(verb, reply);
  if (!reply.value) return {};
  const bool is_expected = subject_.forms[shape.index] != AnswerForm::none;
  if (!is_expected && reply.value->is_null()) return {};
  has_given_value_.resize(subject_.forms.size());
  if (!has_given_value_[shape.index]) {
    has_given_value_[shape.index] = true;
    pool_.remarks.add_value_of(verb);
    if (!is_expected && !subject_.vocabulary->has_fixed_arguments()) {
      pool_.remarks.add("The adapter's " + in_quotes(usage(shape)) +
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
  pool_.remarks.add_unknown_members(request, reply);
  if (!reply.replication.empty() && request != "init") {
    pool_.remarks.add("The adapter's replies to " + in_quotes(request) + " have " +
                      in_quotes(reply.replication.begin()->first) + ", which counts only in the reply to 'init'.");
  }
  if (reply.value && !reply.value->is_null()) {
    pool_.remarks.add("The adapter's replies to " + in_quotes(request) + " have a \"value\", which is ignored.");
  }
}

/// Without a `show`, a query that takes no arguments stands for the state.
std::string RemoteStates::show(Slot slot) {
  if (slot < made_.size() && made_[slot].show) return *made_[slot].show;
  const std::vector<CallPtr> queries = bare_queries(*subject_.vocabulary);
  return queries.empty() ? "?" : query(slot, *queries.front()).json();
}

/// After a refusal, the requests that were sent ahead would name a state that was never stored. So an adapter gets none
/// once it has refused anything, and none before it has had the chance to, unless they are too many to wait for.
void RemoteStates::look_ahead(const std::function<void()>& dry_run, bool are_certain) {
  drop_unanswered();
  forget_requests();
  // After a process has ended, one request at a time shows exactly which one ends the next.
  if (pool_.has_ended || wrong_guesses_ >= kMostWrongGuesses || (pool_.has_declined && !are_certain)) return;
  holds_requests_back_ = !are_certain && pool_.states_made < kStatesWithoutRefusal;
  is_rehearsing_ = true;
  try {
    dry_run();
  } catch (...) {
    is_rehearsing_ = false;
    throw;
  }
  is_rehearsing_ = false;
  if (holds_requests_back_ && requests_.size() < kTooManyToWaitFor) forget_requests();
}

Connection& RemoteStates::connection() {
  if (!connection_) connection_ = pool_.take(afresh_);
  return *connection_;
}

/// `declines` is the member by which the reply to this request may say that it made no state.
Reply RemoteStates::store(Slot to, Request request, bool Reply::*declines) {
  Reply reply = ask(std::move(request));
  declined_ = declines != nullptr && reply.*declines;
  if ((reply.refused && declines != &Reply::refused) || (reply.conflict && declines != &Reply::conflict)) {
    throw Unusable(
        R"(only the reply to 'apply' can have "refused", and only the reply to 'merge' can have "conflict")");
  }
  if (reply.broken && !subject_.has_invariant) {
    throw Unusable(R"(a reply has "broken", but the reply to 'init' has "invariant": false)");
  }
  if (declined_) pool_.has_declined = true;
  if (declined_) return {};
  if (!is_rehearsing_) pool_.states_made.fetch_add(1, std::memory_order_relaxed);
  if (to >= made_.size()) made_.resize(std::size_t{to} + 1);
  made_[to] = {std::move(reply.show), std::move(reply.broken), std::move(reply.key)};
  return reply;
}

Reply RemoteStates::ask(Request request) {
  const bool is_init = request.kind == Request::Kind::init;
  if (asks_by_key_ && !is_init) mark_by_key(request.line);
  if (is_rehearsing_) {
    requests_.push_back(std::move(request));
    if (requests_.size() % kRequestsPerWrite == 0 && !holds_requests_back_) send_ahead();
    return {};
  }
  if (answered_ == requests_.size() || requests_[answered_].line != request.line) {
    if (answered_ < requests_.size()) drop_unanswered();
    if (answered_ < requests_.size() && !is_init) {
      ++wrong_guesses_;
      make_states_again();
    }
    forget_requests();
    requests_.push_back(std::move(request));
  }
  if (is_init) {
    last_init_ = requests_[answered_].line;
    connection().take_log();
  }
  Reply reply = next_reply();
  if (reply.no_key && !objection_to_reuse_) objection_to_reuse_ = printable(*reply.no_key, kLongestObjection);
  if (!reply.error) return reply;
  connection().flush();
  throw crash_in(reply, connection().take_log());
}

Reply RemoteStates::next_reply() {
  send_ahead();
  try {
    Reply reply = await_reply();
    ++answered_;
    if (unplaced_ && answered_ == unplaced_->first) throw Crash(std::exchange(unplaced_, std::nullopt)->second);
    return reply;
  } catch (const Crash& crash) {
    if (connection_ || sent_ <= answered_ + 1) throw;
    // It may have lost replies that it had not flushed, so the first that is missing need not be the culprit.
    unplaced_.emplace(sent_, crash);
  }
  make_states_again();
  sent_ = answered_;
  return next_reply();
}

Reply RemoteStates::await_reply() {
  TimeLimit::enforce();
  try {
    return connection().receive(afresh_ ? pool_.options.call_timeout : pool_.patience(connection()));
  } catch (const Crash&) {
    pool_.has_ended = true;
    pool_.longest_wait = std::max(pool_.longest_wait.load(), connection_->longest_wait().count());
    if (connection_->has_hung()) pool_.has_hung = true;
    connection_.reset();
    throw;
  } catch (const Unusable&) {
    connection_.reset();
    throw;
  }
}

void RemoteStates::send_ahead() {
  const std::size_t end = std::min(requests_.size(), answered_ + (unplaced_ ? 1 : kMostUnanswered));
  if (sent_ >= end || (end < requests_.size() && end - sent_ < kRequestsPerWrite && sent_ > answered_)) return;
  Connection& open = connection();
  while (sent_ < end) open.send(requests_[sent_++].line);
  if (open.unanswered() > 1) open.flush();
}

/// They follow a failure or a wrong guess, so what becomes of them says nothing of any history.
void RemoteStates::drop_unanswered() {
  std::unique_ptr<Connection> open = std::move(connection_);
  const auto end = std::chrono::steady_clock::now() + kTimeToDrop;
  try {
    for (; open && open->unanswered() > 0; ++pool_.replies) open->receive(end - std::chrono::steady_clock::now());
    connection_ = std::move(open);
  } catch (const Crash&) {
    return;
  } catch (const Unusable&) {
    if (open->unanswered() == 0) throw;  // one line too many shifts every answer, and explains the failure
  }
}

void RemoteStates::make_states_again() {
  std::size_t first = answered_;
  while (first > 0 && requests_[first - 1].kind != Request::Kind::init) --first;
  if (!last_init_.empty()) connection().send(last_init_);
  for (; first < answered_; ++first) {
    if (requests_[first].kind == Request::Kind::change) connection().send(requests_[first].line);
  }
  while (connection().unanswered() > 0) await_reply();
}

void RemoteStates::forget_requests() {
  pool_.replies += answered_;
  requests_.clear();
  answered_ = sent_ = 0;
  unplaced_.reset();
}

}  // namespace mrdt::detail
