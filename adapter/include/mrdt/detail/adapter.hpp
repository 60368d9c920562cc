#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/run/audit.hpp"
#include "mrdt/detail/run/time_limit.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

class Processes;
class RemoteSpecification;
class SocketGuard;

/// A listed update that was taken to return nothing has returned a value. The adapter's later targets expect it.
class UnexpectedValue : public Unusable {
 public:
  using Unusable::Unusable;
};

/// Runs work that makes its own target, again and again until no update returns an unexpected value.
template <class Work>
auto until_values_are_expected(Work work) {
  while (true) {
    try {
      return work();
    } catch (const UnexpectedValue&) {
      continue;
    }
  }
}

/// A command or a server that speaks the protocol of docs/adapters.md, as a subject. Its processes end with it.
class Adapter {
 public:
  struct Options {
    std::string command;
    std::chrono::duration<double> call_timeout;
    std::function<bool()> is_interrupted = nullptr;
    /// Whether its own specification, if it has one, is checked where no other is given.
    bool uses_own_spec = true;
    /// `command` is the path of a Unix socket, on which the adapter listens.
    bool is_socket = false;
    /// That socket belongs to the test that started this process: see `SocketGuard`.
    bool removes_socket = false;
    /// What reports call the subject, if not by its command.
    std::string name = {};
  };

  explicit Adapter(Options options);
  Adapter(const Adapter&) = delete;
  Adapter& operator=(const Adapter&) = delete;
  ~Adapter();

  /// Without a specification, it has the operations that it lists, and its own specification if it has one. Throws
  /// `Error`.
  Target for_files(const Specification* spec);
  /// The same, with integers that every JSON parser reads exactly. Its pace is measured, unless runs must agree.
  Target for_search(const Specification* spec, const Settings& settings, const Shard& shard = {});

  /// Throws `Unusable` if the answers to some operation always came under another name than `value`.
  void require_answers_were_read(const Target& target) const;
  /// Throws `Unusable` if it wrote a line too many. If each line comes a little late, every reply is taken for that of
  /// the next request, and nothing shows until the requests stop.
  void require_no_surplus() const;

  /// A crash while its pace was measured.
  [[nodiscard]] const std::optional<Death>& crashed() const { return crashed_; }
  /// How many requests its processes have answered.
  [[nodiscard]] std::uint64_t replies() const;

 private:
  Subject& subject_for(const Specification*& spec);

  std::unique_ptr<SocketGuard> socket_guard_;
  std::unique_ptr<Processes> processes_;
  std::deque<Vocabulary> vocabularies_;
  std::deque<Subject> subjects_;
  std::vector<std::unique_ptr<RemoteSpecification>> own_specs_;
  std::optional<Death> crashed_;
};

}  // namespace mrdt::detail
