#include "interfaces/fftw/errors.hpp"

#include <pthread.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include <quarterwave/fftw/fftw3.h>

#include "interfaces/c/last_error.hpp"

namespace qw::detail::fftw {
namespace {

thread_local ErrorText error_text{};
thread_local bool has_message = false;
thread_local bool is_uncollected = false;
std::atomic<int> uncollected_in_process{0};

[[noreturn]] void abort_now(void* /*thread's value*/ = nullptr) {
  std::fflush(stdout);
  std::fputs("quarterwave: aborting, since that failure was not collected with qw_fftw_last_error()\n",
             stderr);
  std::abort();
}

/// Aborts at the end of a thread that has set it. A thread_local object could do that too, but glibc
/// allocates to register its destructor, and the failure may be a lack of memory.
class ThreadEnd {
 public:
  ThreadEnd() : has_key_(pthread_key_create(&key_, abort_now) == 0) {}

  void set_aborts(bool aborts) {
    if (has_key_) pthread_setspecific(key_, aborts ? this : nullptr);
  }

 private:
  pthread_key_t key_{};
  bool has_key_;
};

void set_uncollected(bool value) {
  static ThreadEnd thread_end;
  thread_end.set_aborts(value);
  is_uncollected = value;
  uncollected_in_process += value ? 1 : -1;
}

/// It runs after the program's own exit handlers, which may still collect, or when the library is unloaded.
[[gnu::destructor]] void abort_at_exit() {
  if (uncollected_in_process > 0) abort_now();
}

}  // namespace

void clear_error() noexcept {
  if (!has_message) return;
  error_text[0] = '\0';
  has_message = false;
  --special_cases;
}

void record_exception() noexcept {
  status_of_exception(error_text);
  if (!std::exchange(has_message, true)) ++special_cases;
}

void report_exception(const char* function) noexcept {
  record_exception();
  std::fprintf(stderr, "quarterwave: %s failed: %s\n", function, error_text.data());
  set_uncollected(true);
}

// Another thread's failure does not count here: that thread may be about to collect it.
void abort_if_uncollected() noexcept {
  if (is_uncollected) abort_now();
}

}  // namespace qw::detail::fftw

const char* qw_fftw_last_error() {
  if (qw::detail::fftw::is_uncollected) qw::detail::fftw::set_uncollected(false);
  return qw::detail::fftw::error_text.data();
}
