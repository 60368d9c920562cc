#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>

#include <optional>
#include <span>
#include <string>
#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// The history that one thread is running, and whether it is inside a call of the subject. In a child process the trail
/// lies in shared memory, so that the parent can read it after the child has died.
struct Trail {
  static constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();

  /// Rises when a call of the subject starts and when it ends, so it is odd during a call.
  std::atomic<std::uint64_t> calls;
  /// The call with this count is known to end the process. It and all later calls throw `fate` and are not made.
  std::uint64_t doomed_call;
  const Crash* fate;
  /// The closure engine's calls belong to no one history, so it leaves none, unless it is told to after a death.
  bool is_in_closure;
  /// A death in a search that only gives a note must not decide the verdict, so the check then starts again without it.
  bool is_in_trial;
  std::size_t size;
  char steps[std::size_t{5} << 20U];

  /// These are empty and null unless a parent process is watching.
  static inline std::span<Trail> of_threads;
  static inline thread_local constinit Trail* current = nullptr;

  static inline bool wants_closure_histories = false;
  /// How the process ended in that trial, if it did.
  static inline std::optional<std::string> death_in_trial;

  static void leave_to_closure(bool is_running) {
    if (current != nullptr) current->is_in_closure = is_running;
  }

  static void start_thread(std::size_t number) { current = number < of_threads.size() ? &of_threads[number] : nullptr; }

  /// Writes a step at this offset, and gives the offset after it. A step that does not fit is left out.
  std::size_t write(std::size_t offset, const Step& step) {
    return write(offset, step, step.call.get(),
                 step.way != nullptr ? static_cast<std::uint32_t>(step.way->number) : step.time, step.clock);
  }
  std::size_t write(std::size_t offset, const Move& move, const Call* call, std::uint32_t way_or_time = 0,
                    Time clock = 0) {
    if (offset + kRoomForScalars > sizeof steps) return size = offset;
    const Head head{move.kind, static_cast<std::uint8_t>(move.branch),
                    static_cast<std::uint16_t>(call == nullptr ? move.source : call->shape->index), way_or_time, clock};
    std::memcpy(steps + offset, &head, sizeof head);
    return size = call == nullptr || call->arguments.empty() ? offset + sizeof head : write_arguments(offset, *call);
  }

  /// Stops at the first step that makes no sense, since the subject may have written over the trail.
  [[nodiscard]] History read(const Vocabulary& vocabulary) const;

 private:
  struct Head {
    Move::Kind kind;
    std::uint8_t branch;
    std::uint16_t source_or_shape;
    std::uint32_t way_or_time;
    Time clock;
  };

  static constexpr std::size_t kRoomForScalars = 64;

  std::size_t write_arguments(std::size_t offset, const Call& call);
};

/// Once a C++ subject has ended its process, each piece of work is first tried in a child process: it is *scouted*. If
/// the child dies in some call, the same call here throws `Crash` and is not made.
class Scouting {
 public:
  /// Is set after that first death. It runs the work in a child, and marks the fatal call on the thread's trail. A
  /// patient scout waits for the whole call timeout.
  static inline std::function<void(const std::function<void()>& work, bool is_patient)> scout;

  /// Does the work, after scouting it if that is needed. Work within scouted work is covered up to the fatal call.
  template <class Work>
  static auto run(const Work& work, bool is_patient = false) {
    if (!scout || (is_covered && Trail::current->calls < Trail::current->doomed_call)) return work();
    scout([&] { work(); }, is_patient);
    const Scouting covering;
    return work();
  }

 private:
  Scouting() { is_covered = true; }
  ~Scouting() { is_covered = false; }

  static inline bool is_covered = false;
};

/// Marks a call into the subject on the thread's trail.
class CallMark {
 public:
  CallMark() : trail_(Trail::current) {
    if (trail_ == nullptr) return;
    if (trail_->calls.load(std::memory_order_relaxed) >= trail_->doomed_call) throw Crash(*trail_->fate);
    count();
  }
  CallMark(const CallMark&) = delete;
  CallMark& operator=(const CallMark&) = delete;
  ~CallMark() {
    if (trail_ != nullptr) count();
  }

 private:
  void count() { trail_->calls.store(trail_->calls.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed); }

  Trail* trail_;
};

}  // namespace mrdt::detail
