#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>

#include <quarterwave/service.hpp>

namespace qw::detail {

/// A bounded queue, and the thread that works through it.
class JobQueue {
 public:
  using Work = std::function<JobReport()>;

  explicit JobQueue(std::size_t limit);
  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;
  JobQueue(JobQueue&&) = delete;
  JobQueue& operator=(JobQueue&&) = delete;
  /// Finishes what is queued.
  ~JobQueue();

  /// Waits for a place, calls `start` on this thread, and queues the work that it returns.
  std::future<JobReport> push(const std::function<Work()>& start);

 private:
  void serve();
  void free_place();

  std::mutex mutex_;
  std::condition_variable has_place_;
  std::condition_variable has_work_;
  std::deque<std::packaged_task<JobReport()>> tasks_;
  std::size_t places_;
  bool closing_ = false;
  std::thread worker_;
};

}  // namespace qw::detail
