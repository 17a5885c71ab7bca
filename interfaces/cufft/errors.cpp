#include "interfaces/cufft/errors.hpp"

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include <quarterwave/cufft.h>

namespace qw::detail::cufft {
namespace {

thread_local ErrorText last_error{};

/// A program that was not written for us has no other way to ask.
bool is_verbose() {
  const char* given = std::getenv("QW_CUFFT_VERBOSE");
  const std::string_view value = given == nullptr ? "" : given;
  return !value.empty() && value != "0";
}

}  // namespace

cufftResult current_failure(const char* function, const Codes& codes) noexcept {
  cufftResult if_invalid = codes.invalid_argument;
  ErrorText cause{};
  const qw_status status = status_of(cause, [&] {
    try {
      throw;
    } catch (const Refusal& refusal) {
      if_invalid = refusal.code;
      throw;
    }
  });
  std::snprintf(last_error.data(), last_error.size(), "%.60s: %.960s", function, cause.data());
  if (is_verbose()) std::fprintf(stderr, "quarterwave: %s\n", last_error.data());
  switch (status) {
    case QW_INVALID_ARGUMENT: return if_invalid;
    case QW_OUT_OF_MEMORY: return CUFFT_ALLOC_FAILED;
    case QW_CUDA_ERROR: return codes.cuda_error;
    default: return CUFFT_INTERNAL_ERROR;
  }
}

}  // namespace qw::detail::cufft

const char* qw_cufft_last_error() { return qw::detail::cufft::last_error.data(); }
