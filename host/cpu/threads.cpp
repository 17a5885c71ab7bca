#include "host/cpu/threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <new>
#include <thread>

namespace qw::detail::cpu {
namespace {

/// Passes follow each other within microseconds, and waking a sleeping thread takes tens of them.
template <class Condition>
bool spin_until(const Condition& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::yield();
  }
  return true;
}

/// Serves one caller at a time. It is never destroyed, so its threads may sleep on until the process ends.
class Pool {
 public:
  void run(int helpers, void (*work)(void*) noexcept, void* context) noexcept {
    const std::unique_lock turn(caller_, std::try_to_lock);
    if (!turn) return work(context);
    hire(helpers);
    {
      const std::lock_guard lock(mutex_);
      work_ = work;
      context_ = context;
      vacancies_ = helpers;
    }
    posted_.notify_all();
    work(context);

    std::unique_lock lock(mutex_);
    vacancies_ = 0;
    const auto all_done = [&] { return working_ == 0; };
    lock.unlock();
    if (spin_until(all_done)) return;
    lock.lock();
    finished_.wait(lock, all_done);
  }

 private:
  void hire(int helpers) noexcept {
    try {
      for (; threads_ < helpers; ++threads_) std::thread(&Pool::serve, this).detach();
    } catch (...) {  // NOLINT(bugprone-empty-catch): the work gets done with the threads that there are
    }
  }

  [[noreturn]] void serve() {
    const auto wanted = [&] { return vacancies_ > 0; };
    for (;;) {
      spin_until(wanted);
      std::unique_lock lock(mutex_);
      posted_.wait(lock, wanted);
      --vacancies_;
      ++working_;
      lock.unlock();
      work_(context_);
      lock.lock();
      if (--working_ == 0) finished_.notify_one();
    }
  }

  std::mutex caller_;
  int threads_ = 0;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  void (*work_)(void*) noexcept = nullptr;
  void* context_ = nullptr;
  std::atomic<int> vacancies_{0};
  std::atomic<int> working_{0};
};

std::atomic<Pool*> current_pool{nullptr};

/// The child of a fork has none of the threads, and the pool's locks may be held, so it starts another.
Pool* pool() noexcept {
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { current_pool = nullptr; });
  Pool* existing = current_pool;
  if (existing != nullptr) return existing;
  std::unique_ptr<Pool> made(new (std::nothrow) Pool);
  return current_pool.compare_exchange_strong(existing, made.get()) ? made.release() : existing;
}

constexpr std::align_val_t scratch_alignment{128};

struct Scratch {
  void* data = nullptr;
  std::size_t bytes = 0;

  Scratch() = default;
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  Scratch(Scratch&&) = delete;
  Scratch& operator=(Scratch&&) = delete;
  ~Scratch() { release(); }

  /// It leaves the scratch usable, for a transform that a later destructor runs.
  void release() {
    ::operator delete(data, scratch_alignment);
    *static_cast<void* volatile*>(&data) = nullptr;
    *static_cast<volatile std::size_t*>(&bytes) = 0;
  }
};

}  // namespace

int available_processors() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U));
}

void* thread_scratch(std::size_t bytes) noexcept {
  thread_local Scratch scratch;
  if (scratch.data == nullptr || scratch.bytes < bytes) {
    scratch.release();
    scratch.data = ::operator new(bytes, scratch_alignment, std::nothrow);
    scratch.bytes = bytes;
  }
  return scratch.data;
}

void run_together(int helpers, void (*work)(void*) noexcept, void* context) noexcept {
  Pool* workers = pool();
  if (workers == nullptr) return work(context);
  workers->run(helpers, work, context);
}

}  // namespace qw::detail::cpu
