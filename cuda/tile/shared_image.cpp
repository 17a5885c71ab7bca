#include "cuda/tile/shared_image.hpp"

#include <algorithm>
#include <bit>

#include "cuda/thread/twiddles.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::gpu {

std::uint32_t level_shift(std::int64_t count) {
  return static_cast<std::uint32_t>(std::bit_width(static_cast<std::uint64_t>(count - 1)) / 2);
}

SharedImage::SharedImage(Precision precision, std::int64_t tile_bytes, std::int64_t flat_bytes)
    : precision_(precision),
      start_(static_cast<SharedAddress>(round_up(tile_bytes, vector_bytes))),
      flat_bytes_(flat_bytes) {}

SharedAddress SharedImage::reserve(std::int64_t bytes) {
  const SharedAddress address = end();
  bytes_.resize(bytes_.size() + static_cast<std::size_t>(round_up(bytes, vector_bytes)));
  return address;
}

SharedAddress SharedImage::add_bytes(std::span<const std::byte> bytes) {
  for (const auto& [address, size] : tables_) {
    if (size == bytes.size() && std::equal(bytes.begin(), bytes.end(), bytes_.begin() + (address - start_)))
      return address;
  }
  const SharedAddress address = reserve(std::ssize(bytes));
  std::copy(bytes.begin(), bytes.end(), bytes_.begin() + (address - start_));
  tables_.emplace_back(address, bytes.size());
  return address;
}

SharedAddress SharedImage::level(const Phase& phase, const std::vector<int>& powers, std::int64_t count,
                                 bool fine) {
  return in_precision([&]<class T>(T /*precision*/) {
    const Roots<T> roots(phase.period);
    const Complex<Wider<T>> subtracted{fine ? Wider<T>{1} : Wider<T>{0}, 0};
    std::vector<Complex<T>> table;
    for (std::int64_t j = 0; j < count; ++j) {
      const std::int64_t turn = phase.step * j + (fine ? 0 : phase.offset);
      for (const int power : powers) table.push_back(narrow<T>(roots.wide(turn * power) - subtracted));
    }
    return add(table);
  });
}

SharedTable SharedImage::factors(const Phase& phase, const std::vector<int>& powers, std::int64_t count) {
  const std::int64_t record_bytes =
      std::ssize(powers) * 2 * static_cast<std::int64_t>(real_bytes(precision_));
  if (count <= 8 || count * record_bytes <= flat_bytes_) return {level(phase, powers, count, false)};
  const std::uint32_t shift = level_shift(count);
  const Phase coarse{phase.step << shift, phase.offset, phase.period};
  return {level(coarse, powers, ((count - 1) >> shift) + 1, false),
          level(phase, powers, std::int64_t{1} << shift, true), shift};
}

SharedTable SharedImage::phase(const Phase& phase, std::int64_t count) { return factors(phase, {1}, count); }

SharedAddress SharedImage::fine_level(const Phase& phase, std::int64_t count) {
  return level(phase, {1}, count, true);
}

SharedTable SharedImage::twiddles(int radix, std::int64_t points) {
  std::vector<int> powers;
  for (int i = 0; i < twiddle_pitch(radix); ++i) powers.push_back(stored_power(i));
  return factors({1, 0, points}, powers, points / radix);
}

}  // namespace qw::detail::gpu
