#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <map>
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
  /// For an adapter that has answered every request. One line too many would shift all its later replies by one.
  void require_silence();
  /// Closes its input, and gives it a moment to end by itself.
  void part();

  /// What it wrote to its standard error stream since this was last asked.
  std::string take_log();
  [[nodiscard]] Seconds longest_wait() const { return longest_wait_; }
  [[nodiscard]] bool has_hung() const { return has_hung_; }

 private:
  std::optional<std::string_view> next_line();
  std::string_view await_line(Seconds patience);
  void refuse_surplus();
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

class Pipeline;

/// The processes of one adapter that are not in use, and what has been learnt of them all.
class Processes {
 public:
  explicit Processes(Adapter::Options given) : options(std::move(given)) {}
  Processes(const Processes&) = delete;
  Processes& operator=(const Processes&) = delete;
  ~Processes() { end_idle(); }

  std::unique_ptr<Connection> take(Purpose purpose);
  void give_back(std::unique_ptr<Connection> connection);
  void end_idle();
  /// Throws `Unusable` if an idle process writes one more line. It gets longer to do so than between two histories.
  void require_silence();
  void note_end_of(const Connection& connection);
  /// Those who are searching share one pipeline for each job. Anyone else gets a new one.
  std::shared_ptr<Pipeline> pipeline_for(Purpose purpose);
  /// Once a call has hung, shrinking would wait out the whole timeout again and again. So it waits only for far longer
  /// than any reply has taken, and a new process confirms the result with the whole timeout.
  [[nodiscard]] Seconds patience(const Connection& connection, bool is_patient) const;

  const Adapter::Options options;
  Remarks remarks;
  std::atomic<bool> has_ended = false;
  std::atomic<std::uint64_t> replies = 0;

 private:
  std::atomic<bool> has_hung_ = false;
  std::atomic<double> longest_wait_ = 0;
  std::mutex mutex_;
  std::map<std::size_t, std::weak_ptr<Pipeline>> shared_;  // by job
  std::vector<std::unique_ptr<Connection>> idle_;
};

}  // namespace mrdt::detail
