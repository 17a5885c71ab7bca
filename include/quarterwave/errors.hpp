// What the library throws. It never prints, aborts or exits.
#pragma once

#include <stdexcept>
#include <string>

#include <quarterwave/export.h>

namespace qw {

class QW_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The request is impossible. Nothing has been written.
class QW_API InvalidArgument : public Error {
 public:
  using Error::Error;
};

/// Host or device memory is too small. Nothing has been written.
class QW_API OutOfMemory : public Error {
 public:
  using Error::Error;
};

/// A CUDA call failed, or a GPU was required and there is none.
class QW_API CudaError : public Error {
 public:
  explicit CudaError(const std::string& message, int code = 0) : Error(message), code_(code) {}

  /// The cudaError_t, or 0 in a build without CUDA.
  [[nodiscard]] int code() const noexcept { return code_; }

 private:
  int code_;
};

}  // namespace qw
