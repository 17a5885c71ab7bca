#include "host/service/job_queue.hpp"

#include <utility>

#include "host/dispatch/device.hpp"

namespace qw::detail {

JobQueue::JobQueue(std::size_t limit) : places_(limit), worker_([this] { serve(); }) {}

JobQueue::~JobQueue() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  has_work_.notify_one();
  worker_.join();
}

std::future<JobReport> JobQueue::push(const std::function<Work()>& start) {
  {
    std::unique_lock lock(mutex_);
    has_place_.wait(lock, [&] { return places_ > 0; });
    --places_;
  }
  try {
    std::packaged_task<JobReport()> task(start());
    std::future<JobReport> result = task.get_future();
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    has_work_.notify_one();
    return result;
  } catch (...) {
    free_place();
    throw;
  }
}

void JobQueue::free_place() {
  const std::lock_guard lock(mutex_);
  ++places_;
  has_place_.notify_one();
}

void JobQueue::serve() {
  gpu::claim_thread();
  while (true) {
    std::unique_lock lock(mutex_);
    has_work_.wait(lock, [&] { return closing_ || !tasks_.empty(); });
    if (tasks_.empty()) return;
    std::packaged_task<JobReport()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
    free_place();
  }
}

}  // namespace qw::detail
