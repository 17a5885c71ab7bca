// How a failure reaches a program that was written for FFTW, most of whose calls return no status.
#pragma once

#include "interfaces/c/last_error.hpp"

namespace qw::detail::fftw {

/// This thread's, as qw_fftw_last_error() returns it.
ErrorText& last_error() noexcept;

/// Prints last_error(). The process will abort unless this thread collects it before its next call, its own
/// end or that of the process.
void report_failure(const char* function) noexcept;

/// Every exported function starts with this.
void abort_if_uncollected() noexcept;

/// For a call whose result shows a failure. Returns whether `body` succeeded.
template <class Body>
bool attempt(const Body& body) noexcept {
  abort_if_uncollected();
  return status_of(last_error(), body) == QW_SUCCESS;
}

/// For a call whose result cannot.
template <class Body>
void insist(const char* function, const Body& body) noexcept {
  if (!attempt(body)) report_failure(function);
}

}  // namespace qw::detail::fftw
