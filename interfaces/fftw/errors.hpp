// How a failure reaches a program that was written for FFTW, most of whose calls return no status.
#pragma once

#include <atomic>

namespace qw::detail::fftw {

/// The threads that have a message, and the parallel loops that the program has given. While there are none,
/// an execute function has nothing to do before it runs its plan, and need not look at its thread's state.
inline std::atomic<int> special_cases{0};

/// Empties this thread's message, which qw_fftw_last_error() returns.
void clear_error() noexcept;

/// Only in a handler: makes the exception that is being handled this thread's message.
void record_exception() noexcept;

/// The same, and it prints the message. The process will abort unless this thread collects it before its next
/// call, its own end or that of the process.
void report_exception(const char* function) noexcept;

/// Every exported function starts with this, unless there are no special cases.
void abort_if_uncollected() noexcept;

/// For a call whose result shows a failure. Returns whether `body` succeeded.
template <class Body>
bool attempt(const Body& body) noexcept {
  abort_if_uncollected();
  try {
    body();
    return true;
  } catch (...) {
    record_exception();
    return false;
  }
}

/// For a call whose result cannot.
template <class Body>
void insist(const char* function, const Body& body) noexcept {
  abort_if_uncollected();
  try {
    body();
  } catch (...) {
    report_exception(function);
  }
}

}  // namespace qw::detail::fftw
