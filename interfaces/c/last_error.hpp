// Exceptions as status codes, for the interfaces that C calls.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <exception>
#include <new>

#include <quarterwave/quarterwave.h>
#include <quarterwave/errors.hpp>

namespace qw::detail {

/// A message that can be kept when memory has run out.
using ErrorText = std::array<char, 1024>;

/// Only in a handler: the status of the exception that is being handled.
[[gnu::cold, gnu::noinline]] inline qw_status status_of_exception(ErrorText& message) noexcept {
  const auto failed = [&](qw_status status, const char* text) {
    *std::copy_n(text, std::min(std::strlen(text), message.size() - 1), message.begin()) = '\0';
    return status;
  };
  try {
    throw;
  } catch (const InvalidArgument& error) {
    return failed(QW_INVALID_ARGUMENT, error.what());
  } catch (const OutOfMemory& error) {
    return failed(QW_OUT_OF_MEMORY, error.what());
  } catch (const std::bad_alloc&) {
    return failed(QW_OUT_OF_MEMORY, "the host has no memory left");
  } catch (const CudaError& error) {
    return failed(QW_CUDA_ERROR, error.what());
  } catch (const std::exception& error) {
    return failed(QW_INTERNAL_ERROR, error.what());
  } catch (...) {
    return failed(QW_INTERNAL_ERROR, "an exception of an unknown type");
  }
}

template <class Body>
qw_status status_of(ErrorText& message, const Body& body) noexcept {
  try {
    body();
    return QW_SUCCESS;
  } catch (...) {
    return status_of_exception(message);
  }
}

}  // namespace qw::detail
