#include "tests/support/guarded_array.hpp"

#include <algorithm>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <utility>

#include "tests/support/gpu.hpp"

namespace qw::test {
namespace {

template <class T>
void store(std::byte* address, T value) {
  std::memcpy(address, &value, sizeof value);
}

template <class T>
T load(const std::byte* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

/// The simulator checks every access against the allocation's own ends, which a margin would hide.
std::int64_t margin_for(Space space) { return space == Space::device && gpu() == Gpu::simulated ? 0 : 16; }

}  // namespace

GuardedArray::GuardedArray(Space space, Precision precision, std::int64_t reals, std::string name)
    : real_bytes_(real_bytes(precision)),
      margin_(margin_for(space)),
      name_(std::move(name)),
      // On the host, the page that cannot be touched stands in for most of the upper margin.
      expected_(space == Space::host ? (byte_of(reals) + 63) / 64 * 64 : byte_of(reals + margin_)),
      memory_(space, expected_.size()) {
  auto payload = static_cast<std::uint32_t>(std::hash<std::string>()(name_));
  for (std::size_t byte = 0; byte < expected_.size(); byte += real_bytes_, ++payload) {
    if (real_bytes_ == sizeof(float)) {
      store<std::uint32_t>(&expected_[byte], 0x7FC00000U | payload);
    } else {
      store<std::uint64_t>(&expected_[byte], 0x7FF8000000000000U | payload);
    }
  }
}

std::size_t GuardedArray::byte_of(std::int64_t offset) const { return (margin_ + offset) * real_bytes_; }

void* GuardedArray::at(std::int64_t offset) const { return memory_.data() + byte_of(offset); }

void GuardedArray::put(const Layout& layout, std::int64_t offset, const Values& values) {
  if (values.size() != layout.count()) throw std::invalid_argument("the values do not fit their layout");
  const double* value = values.data();
  std::byte* const lowest = expected_.data() + byte_of(offset);
  if (real_bytes_ == sizeof(float)) {
    layout.for_each([&](std::int64_t j) { store(lowest + j * sizeof(float), static_cast<float>(*value++)); });
  } else {
    layout.for_each([&](std::int64_t j) { store(lowest + j * sizeof(double), *value++); });
  }
}

void GuardedArray::upload() const { memory_.write(0, expected_.data(), expected_.size()); }

void GuardedArray::download() {
  found_.resize(expected_.size());
  memory_.read(0, found_.data(), found_.size());
}

Values GuardedArray::take(const Layout& layout, std::int64_t offset) {
  Values values(layout.count());
  double* value = values.data();
  const std::byte* const found = found_.data() + byte_of(offset);
  std::byte* const expected = expected_.data() + byte_of(offset);
  const auto take_as = [&]<class T>(T /*type*/) {
    layout.for_each([&](std::int64_t j) {
      std::memcpy(expected + j * sizeof(T), found + j * sizeof(T), sizeof(T));
      *value++ = load<T>(found + j * sizeof(T));
    });
  };
  if (real_bytes_ == sizeof(float)) {
    take_as(float{});
  } else {
    take_as(double{});
  }
  return values;
}

void GuardedArray::check_the_rest() const {
  if (expected_.empty() || std::memcmp(expected_.data(), found_.data(), expected_.size()) == 0) return;
  const std::int64_t byte = std::ranges::mismatch(expected_, found_).in1 - expected_.begin();
  throw std::runtime_error("real number " +
                           std::to_string(byte / static_cast<std::int64_t>(real_bytes_) - margin_) +
                           " of the " + name_ + " was written, but is no part of the result");
}

}  // namespace qw::test
