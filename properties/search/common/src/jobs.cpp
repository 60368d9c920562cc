#include "mrdt/detail/search/jobs.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "mrdt/detail/run/lanes.hpp"
#include "mrdt/detail/run/trail.hpp"

namespace mrdt::detail {
namespace {

// Bounds the results that wait behind a slow task, and so the memory.
constexpr std::size_t kWaitingPerWorker = 256;

class TaskQueue {
 public:
  TaskQueue(const SearchControl& control, const std::function<Task()>& next) : control_(control), next_(next) {}

  /// A lane must not block its thread, so the lanes end when there is no room, and start again when there is.
  void work(std::size_t job) {
    const TimeLimit limit(control_.deadline);
    const auto work_in_lane = [&](std::size_t lane) {
      std::unique_lock lock(mutex_);
      try {
        while (!is_over_ && has_tasks_ && has_room()) run_one(job * control_.lanes + lane, lock);
      } catch (...) {
        error_ = std::current_exception();
        is_over_ = true;
      }
      changed_.notify_all();
    };
    while (await_room()) run_in_lanes(control_.lanes, work_in_lane);
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  [[nodiscard]] bool has_room() const { return waiting_.size() < control_.workers() * kWaitingPerWorker; }

  /// Gives false if nothing is left to do.
  bool await_room() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return is_over_ || has_room(); });
    return !is_over_ && has_tasks_;
  }

  void run_one(std::size_t worker, std::unique_lock<std::mutex>& lock) {
    const Task task = next_();
    has_tasks_ = task != nullptr;
    if (!task) return;
    Commit& place = waiting_.emplace_back();
    lock.unlock();
    Commit commit = commit_of(task, worker);
    lock.lock();
    place = std::move(commit);
    for (; !is_over_ && !waiting_.empty() && waiting_.front(); waiting_.pop_front()) {
      if (!waiting_.front()()) is_over_ = true;
    }
    changed_.notify_all();
  }

  Commit commit_of(const Task& task, std::size_t worker) {
    const auto must_stop = [this] { return is_over_.load(std::memory_order_relaxed) || control_.must_stop(); };
    try {
      return Scouting::run([&] { return task(worker, must_stop); });
    } catch (...) {
      return [error = std::current_exception()]() -> bool { std::rethrow_exception(error); };
    }
  }

  const SearchControl& control_;
  const std::function<Task()>& next_;
  bool has_tasks_ = true;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Commit> waiting_;  // null while its task runs
  std::exception_ptr error_;
  std::atomic<bool> is_over_ = false;
};

}  // namespace

void run_in_order(const SearchControl& control, const std::function<Task()>& next) {
  TaskQueue queue(control, next);
  std::vector<std::thread> threads;
  threads.reserve(control.jobs);
  try {
    for (std::size_t job = 1; job < control.jobs; ++job) {
      threads.emplace_back([&queue, job] {
        Trail::start_thread(job_of_thread = job);
        queue.work(job);
      });
    }
  } catch (const std::system_error&) {
    // The system allows no more threads. Fewer threads give the same result.
  }
  queue.work(0);
  for (std::thread& thread : threads) thread.join();
  queue.rethrow();
}

}  // namespace mrdt::detail
