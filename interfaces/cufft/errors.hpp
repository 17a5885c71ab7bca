// Failures as cuFFT's codes, with their causes kept for qw_cufft_last_error().
#pragma once

#include <cufft.h>

#include <string>

#include "host/support/text.hpp"
#include "interfaces/c/last_error.hpp"

namespace qw::detail::cufft {

/// A refusal for which cuFFT has a code of its own.
class Refusal : public InvalidArgument {
 public:
  template <class... Parts>
  explicit Refusal(cufftResult result, const Parts&... parts)
      : InvalidArgument(join(parts...)), code(result) {}

  cufftResult code;
};

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw Refusal(CUFFT_INVALID_VALUE, name, " is a null pointer");
  return pointer;
}

/// The codes of the library's own exceptions, which depend on what the call was doing.
struct Codes {
  cufftResult invalid_argument;
  cufftResult cuda_error;
};
inline constexpr Codes when_planning{CUFFT_INVALID_SIZE, CUFFT_SETUP_FAILED};
inline constexpr Codes when_running{CUFFT_INVALID_VALUE, CUFFT_EXEC_FAILED};

/// Call it while handling an exception.
cufftResult current_failure(const char* function, const Codes& codes) noexcept;

template <class Body>
cufftResult guarded(const char* function, const Codes& codes, const Body& body) noexcept {
  try {
    body();
    return CUFFT_SUCCESS;
  } catch (...) {
    return current_failure(function, codes);
  }
}

}  // namespace qw::detail::cufft
