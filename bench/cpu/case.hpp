// The transforms that the CPU benchmark times, and the libraries that run them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace qw::bench {

/// A batch of row-major arrays, transformed forwards, out of place and unscaled over all their axes.
struct Case {
  Kind kind = Kind::dft;
  bool real = false;  // of a dft: real to half spectrum
  bool f64 = false;
  std::vector<std::int64_t> lengths;
  std::int64_t batch = 1;

  /// "dct2 f32 256x256 *16"
  [[nodiscard]] std::string name() const;
  /// Elements in one array of the batch.
  [[nodiscard]] std::int64_t input_elements() const;
  [[nodiscard]] std::int64_t output_elements() const;
  [[nodiscard]] std::size_t input_bytes() const;
  [[nodiscard]] std::size_t output_bytes() const;
};

std::vector<Case> all_cases();

/// Runs a planned transform on the arrays that it was planned for. Empty if the library does not have it.
using Run = std::function<void()>;

struct Arrays {
  void* input;
  void* output;
};

Run plan_ours(const Case& c, const Arrays& arrays, int threads);

/// With FFTW_MEASURE, which overwrites the arrays.
Run plan_fftw(const Case& c, const Arrays& arrays, int threads);
std::string fftw_name();

}  // namespace qw::bench
