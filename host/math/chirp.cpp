#include "host/math/chirp.hpp"

#include <array>

#include "host/math/roots.hpp"

namespace qw::detail {
namespace {

/// A plain recursive DFT in the wider type, so that the spectrum carries one rounding and not a transform's.
template <class T>
class WideDft {
 public:
  using Value = Complex<Wider<T>>;

  explicit WideDft(std::size_t length) : length_(length), roots_(static_cast<std::int64_t>(length)) {}

  /// Transforms every `stride`-th value of `input` into the length/stride values at `output`.
  void run(const Value* input, std::size_t stride, Value* output) const {
    const std::size_t n = length_ / stride;
    if (n == 1) {
      *output = *input;
      return;
    }
    std::size_t radix = n % 4 == 0 ? 4 : 2;
    while (n % radix != 0) ++radix;
    const std::size_t part = n / radix;
    for (std::size_t r = 0; r < radix; ++r) run(input + r * stride, stride * radix, output + r * part);
    for (std::size_t k = 0; k < part; ++k) {
      if (radix == 4) {
        merge_four(output + k, part, k * stride);
      } else {
        merge(output + k, part, k * stride, radix);
      }
    }
  }

 private:
  [[nodiscard]] Value turned(const Value& value, std::size_t turn) const {
    return turn == 0 ? value : value * roots_.wide(static_cast<std::int64_t>(turn));
  }

  void merge_four(Value* values, std::size_t gap, std::size_t turn) const {
    Value x[4];
    for (std::size_t r = 0; r < 4; ++r) x[r] = turned(values[r * gap], r * turn);
    butterfly<4>(x);
    for (std::size_t r = 0; r < 4; ++r) values[r * gap] = x[r];
  }

  // The odd butterflies have constants of double precision only, so the other radices use the defining sum.
  void merge(Value* values, std::size_t gap, std::size_t turn, std::size_t radix) const {
    std::array<Value, 13> x{};
    for (std::size_t r = 0; r < radix; ++r) x[r] = turned(values[r * gap], r * turn);
    for (std::size_t k = 0; k < radix; ++k) {
      Value sum = x[0];
      for (std::size_t r = 1; r < radix; ++r) sum = sum + turned(x[r], r * k % radix * (length_ / radix));
      values[k * gap] = sum;
    }
  }

  std::size_t length_;
  Roots<T> roots_;
};

template <class T>
ChirpTables<T> compute_tables(std::size_t points, std::size_t padded) {
  using Value = Complex<Wider<T>>;
  ChirpTables<T> tables;
  tables.chirp.reserve(points);
  tables.spectrum.reserve(padded);
  std::vector<Value> kernel(padded);
  std::vector<Value> spectrum(padded);

  const Roots<T> roots(static_cast<std::int64_t>(2 * points));
  std::size_t square = 0;  // j^2 mod 2n
  for (std::size_t j = 0; j < points; ++j) {
    const Value chirp = roots.wide(static_cast<std::int64_t>(square));
    tables.chirp.push_back(narrow<T>(chirp));
    kernel[j] = kernel[(padded - j) % padded] = conj(chirp);
    square = (square + 2 * j + 1) % (2 * points);
  }
  WideDft<T>(padded).run(kernel.data(), 1, spectrum.data());
  const Wider<T> scale = 1 / static_cast<Wider<T>>(padded);
  for (const Value& value : spectrum) tables.spectrum.push_back(narrow<T>(value * scale));
  return tables;
}

}  // namespace

template <class T>
std::shared_ptr<const ChirpTables<T>> chirp_tables(std::int64_t points, std::int64_t padded) {
  // One thread makes all the passes of a plan, so a short list for each thread catches the repeats with no
  // lock.
  thread_local std::vector<std::weak_ptr<const ChirpTables<T>>> recent;
  constexpr std::size_t remembered = 16;
  const auto chirp_size = static_cast<std::size_t>(points);
  const auto spectrum_size = static_cast<std::size_t>(padded);
  for (const auto& entry : recent) {
    auto tables = entry.lock();
    if (tables && tables->chirp.size() == chirp_size && tables->spectrum.size() == spectrum_size)
      return tables;
  }
  auto tables = std::make_shared<const ChirpTables<T>>(compute_tables<T>(chirp_size, spectrum_size));
  if (recent.size() == remembered) recent.erase(recent.begin());
  recent.push_back(tables);
  return tables;
}

template <class T>
RaderTables<T> rader_tables(std::int64_t prime) {
  RaderTables<T> tables;
  for (std::int64_t generator = 2; std::ssize(tables.powers) != prime - 1; ++generator) {
    tables.powers = {1};
    for (std::int64_t power = generator; power != 1; power = power * generator % prime)
      tables.powers.push_back(power);
  }
  const std::size_t length = tables.powers.size();
  const Roots<T> roots(prime);
  std::vector<Complex<Wider<T>>> kernel(length);
  std::vector<Complex<Wider<T>>> spectrum(length);
  for (std::size_t r = 0; r < length; ++r) kernel[r] = roots.wide(tables.powers[(length - r) % length]);
  WideDft<T>(length).run(kernel.data(), 1, spectrum.data());
  for (const auto& value : spectrum)
    tables.spectrum.push_back(narrow<T>(value * (1 / static_cast<Wider<T>>(length))));
  return tables;
}

template RaderTables<float> rader_tables(std::int64_t);
template RaderTables<double> rader_tables(std::int64_t);
template std::shared_ptr<const ChirpTables<float>> chirp_tables(std::int64_t, std::int64_t);
template std::shared_ptr<const ChirpTables<double>> chirp_tables(std::int64_t, std::int64_t);

}  // namespace qw::detail
