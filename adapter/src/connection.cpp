#include "connection.hpp"

#include <algorithm>
#include <thread>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/lanes.hpp"
#include "pipeline.hpp"
#include "process.hpp"
#include "socket.hpp"

namespace mrdt::detail {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kLongestReply = std::size_t{32} << 20U;
// Waking this process for each reply would slow the adapter down. While it has enough to do, replies gather instead.
constexpr std::size_t kEnoughToDo = 16;
constexpr auto kNap = 20us;
constexpr auto kLookAgain = 20ms;
constexpr auto kTimeForSurplus = 1ms;
constexpr auto kTimeForLastSurplus = 100ms;
constexpr Seconds kLeastToStart = 3s;
constexpr auto kTimeToPart = 200ms;
constexpr Seconds kGrace = 1s;

std::string with_log(const std::string& message, const std::string& log) {
  if (log.empty()) return message;
  std::string text = message + "\nIts standard error stream ends with:\n" + quoted_lines(log);
  text.pop_back();
  return text;
}

std::unique_ptr<Channel> channel_to(const Adapter::Options& options) {
  if (options.is_socket) return std::make_unique<Socket>(options.command);
  return std::make_unique<Process>(options.command);
}

}  // namespace

Connection::Connection(const Adapter::Options& options) : options_(options), channel_(channel_to(options)) {
  greet(std::max(options.call_timeout, kLeastToStart));
  longest_wait_ = {};
}

void Connection::greet(Seconds patience) {
  send(init_request(0));
  try {
    greeting_ = receive(patience);
  } catch (const Crash& crash) {
    if (has_hung_) refuse_silence(patience);
    const int code = channel_->ending().value_or(Channel::Ending{}).exit_code;
    const std::string adapter = "the adapter " + in_quotes(options_.command);
    throw Unusable(with_log(
        code == 127   ? adapter + " was not found: check its spelling, and write ./NAME for a program in this folder"
        : code == 126 ? adapter + " cannot be run: make it executable, or name its interpreter first"
                      : adapter + ' ' + crash.what +
                            " before it answered 'init': it must answer each line of its input until that ends",
        crash.log));
  }
  if (greeting_.error) {
    throw Unusable(with_log("the adapter refused 'init': " + printable(*greeting_.error, 1000), take_log()));
  }
}

/// An adapter that buffers gives its reply up once its input ends.
void Connection::refuse_silence(Seconds patience) {
  channel_->close_input();
  for (const auto end = Clock::now() + kGrace;
       Clock::now() < end && channel_->output.empty() && channel_->has_output_open();) {
    channel_->wait(kLookAgain);
    channel_->exchange();
  }
  const std::string silence = "asked 'init', the adapter " + hang_text(patience.count());
  throw Unusable(with_log(channel_->output.empty()
                              ? silence + ": read the input line by line, and flush the output after each reply; if it "
                                          "is only slow to start, raise --call-timeout"
                              : silence + ", but it did once its input was closed: flush the output after each reply, "
                                          "and do not wait for the whole input",
                          take_log()));
}

void Connection::send(std::string_view request) {
  channel_->input.append(request) += '\n';
  ++unanswered_;
}

Reply Connection::receive(Seconds patience) {
  const std::optional<std::string_view> line = next_line();
  Reply reply = parse_reply(line ? *line : await_line(patience));
  if (--unanswered_ == 0) refuse_surplus();
  return reply;
}

void Connection::require_silence() {
  channel_->wait(kTimeForSurplus);
  channel_->exchange();
  refuse_surplus();
}

void Connection::refuse_surplus() {
  const std::optional<std::string_view> surplus = next_line();
  if (!surplus) return;
  parse_reply(*surplus);
  throw Unusable("the adapter wrote more lines than it got requests, such as " + in_quotes(*surplus) +
                 ": give one reply to each, and print anything else to stderr");
}

/// The next line that is not blank. The view is valid until the next exchange with the adapter.
std::optional<std::string_view> Connection::next_line() {
  const std::string_view output = channel_->output;
  while (true) {
    const std::size_t end = output.find('\n', searched_);
    searched_ = end == std::string_view::npos ? output.size() : end + 1;
    if (end == std::string_view::npos) return std::nullopt;
    const std::string_view line = output.substr(taken_, end - taken_);
    taken_ = searched_;
    if (line.find_first_not_of(" \t\r") != std::string_view::npos) return line;
  }
}

std::string_view Connection::await_line(Seconds patience) {
  const Clock::time_point start = Clock::now();
  for (std::size_t round = 0;; ++round) {
    channel_->output.erase(0, taken_);
    searched_ -= std::exchange(taken_, 0);
    const Seconds waited = Clock::now() - start;
    const std::optional<Channel::Ending> ending =
        waited > kLookAgain || !channel_->has_output_open() ? channel_->ending() : std::nullopt;
    channel_->exchange();
    if (const std::optional<std::string_view> line = next_line()) {
      longest_wait_ = std::max(longest_wait_, waited);
      return *line;
    }
    const std::string_view partial = std::string_view(channel_->output).substr(taken_);
    if (partial.size() > kLongestReply || (waited > patience && !partial.empty())) {
      throw Unusable("the adapter wrote a line that does not end, " + in_quotes(partial.substr(0, 200)) +
                     ": end each reply with a newline, flush it, and keep it under 32 MiB");
    }
    if (ending) throw Crash{ending->what, take_log(), true};
    if (waited > patience) {
      has_hung_ = true;
      throw Crash{hang_text(options_.call_timeout.count()), take_log(), true, true};
    }
    if (waited > kGrace && options_.is_interrupted && options_.is_interrupted()) {
      throw Inconclusive("interrupted while the adapter did not answer, so there is no verdict");
    }
    const bool is_busy = unanswered_ > kEnoughToDo && round < 8;
    is_busy ? std::this_thread::sleep_for(kNap) : channel_->wait(kLookAgain);
  }
}

void Connection::part() {
  channel_->close_input();
  for (const auto end = Clock::now() + kTimeToPart; Clock::now() < end && !channel_->ending(); channel_->exchange()) {
    channel_->output.clear();
    channel_->wait(kLookAgain);
  }
}

std::string Connection::take_log() { return std::exchange(channel_->log, {}); }

void Processes::end_idle() {
  const std::lock_guard lock(mutex_);
  for (const std::unique_ptr<Connection>& connection : idle_) connection->part();
  idle_.clear();
}

void Processes::require_silence() {
  const std::lock_guard lock(mutex_);
  for (const auto end = Clock::now() + kTimeForLastSurplus; !idle_.empty() && Clock::now() < end;) {
    for (const std::unique_ptr<Connection>& connection : idle_) connection->require_silence();
  }
}

std::unique_ptr<Connection> Processes::take(Purpose purpose) {
  if (std::unique_lock lock(mutex_); purpose != Purpose::confirming && !idle_.empty()) {
    std::unique_ptr<Connection> connection = std::move(idle_.back());
    idle_.pop_back();
    lock.unlock();
    // A search may take a connection for a single question, and cannot afford the wait.
    if (purpose != Purpose::searching) connection->require_silence();
    return connection;
  }
  return std::make_unique<Connection>(options);
}

void Processes::give_back(std::unique_ptr<Connection> connection) {
  const std::lock_guard lock(mutex_);
  longest_wait_ = std::max(longest_wait_.load(), connection->longest_wait().count());
  idle_.push_back(std::move(connection));
}

void Processes::note_end_of(const Connection& connection) {
  has_ended = true;
  if (connection.has_hung()) has_hung_ = true;
  longest_wait_ = std::max(longest_wait_.load(), connection.longest_wait().count());
}

std::shared_ptr<Pipeline> Processes::pipeline_for(Purpose purpose) {
  if (purpose != Purpose::searching) return std::make_shared<Pipeline>(*this, purpose);
  std::unique_lock lock(mutex_);
  std::weak_ptr<Pipeline>& shared = shared_[job_of_thread];
  lock.unlock();
  std::shared_ptr<Pipeline> pipeline = shared.lock();
  if (!pipeline || pipeline->is_broken()) shared = pipeline = std::make_shared<Pipeline>(*this, purpose);
  return pipeline;
}

Seconds Processes::patience(const Connection& connection, bool is_patient) const {
  if (is_patient || !has_hung_) return options.call_timeout;
  const Seconds longest = std::max(Seconds(longest_wait_), connection.longest_wait());
  return std::min<Seconds>(200ms + 10 * longest, options.call_timeout);
}

}  // namespace mrdt::detail
