#include "pipeline.hpp"

#include "mrdt/detail/run/lanes.hpp"

namespace mrdt::detail {
namespace {

// Fewer would cost more system calls, and more would let the adapter run out of work.
constexpr std::uint64_t kRequestsPerWrite = 8;
// How long to wait for the replies to abandoned requests, before the process is ended instead.
constexpr std::chrono::milliseconds kTimeToDrop(300);

}  // namespace

Pipeline::Pipeline(Processes& processes, Purpose purpose)
    : processes_(processes), purpose_(purpose), connection_(processes.take(purpose)) {}

/// The requests that are left belong to abandoned histories, so what becomes of them says nothing.
Pipeline::~Pipeline() {
  const auto end = Clock::now() + kTimeToDrop;
  try {
    while (connection_ && connection_->unanswered() > 0) connection_->receive(end - Clock::now());
    if (connection_) processes_.give_back(std::move(connection_));
  } catch (const Crash&) {
    return;
  } catch (const Unusable&) {
    return;  // the next process will do the same to someone who can report it
  }
}

Reply Pipeline::ask(const std::string& request) {
  const std::uint64_t number = sent_++;
  if (connection_) connection_->send(request);
  if (connection_ && is_in_lanes() && sent_ % kRequestsPerWrite == 0) connection_->flush();
  // The first request is the `init` whose state the other lanes will share, so they must not send their own meanwhile.
  if (number > 0) let_other_lanes_run();
  while (received_ <= number) receive_next();
  Reply reply = std::move(replies_.extract(number).mapped());
  if (reply.error && connection_) connection_->flush();  // for the log
  return reply;
}

void Pipeline::receive_next() {
  if (failure_) std::rethrow_exception(failure_);
  TimeLimit::enforce();
  try {
    const bool is_patient = purpose_ == Purpose::confirming;
    replies_.emplace(received_, connection_->receive(processes_.patience(*connection_, is_patient)));
    ++received_;
    processes_.replies.fetch_add(1, std::memory_order_relaxed);
    return;
  } catch (const Crash& crash) {
    processes_.note_end_of(*connection_);
    // The adapter may have lost replies that it had not flushed, so the first that is missing need not be the culprit.
    failure_ = is_in_lanes() ? std::make_exception_ptr(ProcessLost(crash)) : std::current_exception();
  } catch (const Unusable&) {
    failure_ = std::current_exception();
  }
  connection_.reset();
}

std::shared_ptr<Stored> Pipeline::new_state() {
  if (free_ids_->empty()) free_ids_->push_back(next_id_++);
  const Slot id = free_ids_->back();
  free_ids_->pop_back();
  return {new Stored{id}, [free_ids = free_ids_](const Stored* state) {
            free_ids->push_back(state->id);
            delete state;
          }};
}

}  // namespace mrdt::detail
