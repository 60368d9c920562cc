#include "mrdt/detail/search/jobs.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "mrdt/detail/run/trail.hpp"

namespace mrdt::detail {
namespace {

// Bounds the results that wait behind a slow task, and so the memory.
constexpr std::size_t kWaitingPerJob = 256;

class Pool {
 public:
  Pool(std::size_t jobs, const std::function<Task()>& next) : most_waiting_(jobs * kWaitingPerJob), next_(next) {}

  void work(std::size_t job) {
    std::unique_lock lock(mutex_);
    try {
      while (run_one(job, lock)) {
      }
    } catch (...) {
      error_ = std::current_exception();
      over_ = true;
    }
    changed_.notify_all();
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  bool run_one(std::size_t job, std::unique_lock<std::mutex>& lock) {
    changed_.wait(lock, [&] { return over_ || waiting_.size() < most_waiting_; });
    const Task task = over_ ? nullptr : next_();
    if (!task) return false;
    Commit& place = waiting_.emplace_back();
    lock.unlock();
    Commit commit = commit_of(task, job);
    lock.lock();
    place = std::move(commit);
    for (; !over_ && !waiting_.empty() && waiting_.front(); waiting_.pop_front()) {
      if (!waiting_.front()()) over_ = true;
    }
    changed_.notify_all();
    return true;
  }

  Commit commit_of(const Task& task, std::size_t job) {
    try {
      return task(job, [this] { return over_.load(std::memory_order_relaxed); });
    } catch (...) {
      return [error = std::current_exception()]() -> bool { std::rethrow_exception(error); };
    }
  }

  std::size_t most_waiting_;
  const std::function<Task()>& next_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Commit> waiting_;  // null while its task runs
  std::exception_ptr error_;
  std::atomic<bool> over_ = false;
};

}  // namespace

void run_in_order(std::size_t jobs, const std::function<Task()>& next) {
  Pool pool(jobs, next);
  std::vector<std::thread> threads;
  threads.reserve(jobs);
  try {
    for (std::size_t job = 1; job < jobs; ++job) {
      threads.emplace_back([&pool, job] {
        Trail::start_thread(job);
        pool.work(job);
      });
    }
  } catch (const std::system_error&) {
    // The system allows no more threads. Fewer threads give the same result.
  }
  pool.work(0);
  for (std::thread& thread : threads) thread.join();
  pool.rethrow();
}

}  // namespace mrdt::detail
