#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "channel.hpp"
#include "mrdt/detail/adapter.hpp"
#include "protocol.hpp"
#include "remarks.hpp"

namespace mrdt::detail {

/// One adapter process, or one connection to a server, that has answered its first `init`.
/// Whatever does not speak the protocol throws `Unusable`.
class Connection {
 public:
  explicit Connection(const Adapter::Options& options);

  [[nodiscard]] const Reply& greeting() const { return greeting_; }
  [[nodiscard]] std::size_t unanswered() const { return unanswered_; }

  void send(std::string_view request);
  void flush() { channel_->exchange(); }
  /// The next reply. Throws `Crash` if the process ends or takes too long, and is then of no more use.
  Reply receive(Seconds patience);
  /// Throws `Unusable` if there are more replies than requests.
  void require_no_surplus();
  /// Closes its input, and gives it a moment to end by itself.
  void part();

  /// What it wrote to its standard error stream since this was last asked.
  std::string take_log();
  [[nodiscard]] Seconds longest_wait() const { return longest_wait_; }
  [[nodiscard]] bool has_hung() const { return has_hung_; }

 private:
  std::optional<std::string_view> next_line();
  std::string_view await_line(Seconds patience);
  void greet(Seconds patience);
  [[noreturn]] void refuse_silence(Seconds patience);

  const Adapter::Options& options_;
  std::unique_ptr<Channel> channel_;
  Reply greeting_;
  std::size_t unanswered_ = 0;
  std::size_t taken_ = 0;     // of the output
  std::size_t searched_ = 0;  // for a line end
  Seconds longest_wait_{0};
  bool has_hung_ = false;
};

/// The processes of one adapter that are not in use, and what has been learnt of them all.
class Pool {
 public:
  explicit Pool(Adapter::Options given) : options(std::move(given)) {}
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool();

  std::unique_ptr<Connection> take(bool afresh);
  void give_back(std::unique_ptr<Connection> connection);
  /// Once a call has hung, shrinking would wait out the whole timeout again and again. So it waits only for far longer
  /// than any reply has taken, and a new process confirms the result with the whole timeout.
  [[nodiscard]] Seconds patience(const Connection& connection) const;

  const Adapter::Options options;
  Remarks remarks;
  std::atomic<bool> has_ended = false;
  std::atomic<bool> has_hung = false;
  /// Whether an update was refused or a merge was a conflict, and how many replies stored a state.
  std::atomic<bool> has_declined = false;
  std::atomic<std::uint64_t> states_made = 0;
  std::atomic<double> longest_wait = 0;
  std::atomic<std::uint64_t> replies = 0;

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Connection>> idle_;
};

}  // namespace mrdt::detail
