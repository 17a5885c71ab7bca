// The libFuzzer target: any bytes give an npy::Error, or an array with as many values as its shape says.
#include <cstdlib>
#include <sstream>

#include "tools/npy/array.hpp"

namespace {

/// Cannot seek, so the reader does not know the size in advance.
class PipeBuffer : public std::streambuf {
 public:
  explicit PipeBuffer(std::string& bytes) { setg(bytes.data(), bytes.data(), bytes.data() + bytes.size()); }
};

bool is_accepted(std::streambuf& buffer) {
  std::istream stream(&buffer);
  try {
    const qw::npy::Array array = qw::npy::read(stream);
    std::size_t count = 1;
    for (const std::int64_t length : array.shape) count *= length;
    if (std::visit([](const auto& values) { return values.size(); }, array.values) != count) std::abort();
    return true;
  } catch (const qw::npy::Error&) {
    return false;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  std::stringbuf file(bytes);
  PipeBuffer pipe(bytes);
  if (is_accepted(file) != is_accepted(pipe)) std::abort();
  return 0;
}
