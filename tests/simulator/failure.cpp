#include "failure.hpp"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace qw::sim {
namespace {

[[gnu::format(printf, 1, 0)]] std::string formatted(const char* format, va_list arguments) {
  char* buffer = nullptr;
  if (vasprintf(&buffer, format, arguments) < 0) return format;
  std::string result = buffer;
  std::free(buffer);
  return result;
}

}  // namespace

std::string text(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::string result = formatted(format, arguments);
  va_end(arguments);
  return result;
}

void fail(cudaError_t code, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::string message = formatted(format, arguments);
  va_end(arguments);
  throw Failure{code, std::move(message)};
}

}  // namespace qw::sim
