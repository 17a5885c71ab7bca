// Convolution and correlation by transforms, and the exact convolution of integers.
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <quarterwave/buffer.hpp>
#include <quarterwave/plan.hpp>

namespace qw {

/// The least length from `length` on that transforms quickly: it has no prime factor over 7, and for real
/// data it is even.
QW_API std::int64_t next_fast_length(std::int64_t length, bool real = false);

/// The first three are those of scipy.signal. With `circular` the result has the signal's length, and the
/// kernel, which cannot be longer, has its origin at index 0.
enum class Mode : std::uint8_t { full, same, valid, circular };

struct ConvolutionProblem {
  /// Of one rank. On a batch axis they agree, or one is 1 and serves every item.
  std::vector<std::int64_t> signal_shape{};
  std::vector<std::int64_t> kernel_shape{};
  Mode mode = Mode::full;
  bool correlate = false;                      // the kernel is reversed and conjugated
  std::vector<int> axes{};                     // empty means all
  std::vector<std::int64_t> signal_strides{};  // in elements; empty means row-major
  std::vector<std::int64_t> kernel_strides{};
  std::vector<std::int64_t> result_strides{};
};

namespace detail {

class QW_API ConvolutionBase : public Planned {
 public:
  [[nodiscard]] const std::vector<std::int64_t>& result_shape() const;

  /// The complex numbers in a kernel's spectrum. Their order is the plan's own.
  [[nodiscard]] std::size_t spectrum_size() const;

 protected:
  ConvolutionBase(const PlanTypes& types, const ConvolutionProblem& problem, const Options& options);

  /// The kind of memory that holds a kernel, and its device.
  [[nodiscard]] std::pair<Memory, int> home_of(const Data& kernel) const;
  void transform(const Data& kernel, const Data& spectrum, Stream stream, const Workspace& workspace) const;
  void run(const Data& signal, const Data& spectrum, const Data& result, Stream stream,
           const Workspace& workspace) const;
};

}  // namespace detail

/// For real or complex values, in float or double. A kernel is transformed once, and its spectrum then serves
/// any number of signals.
template <class Value>
class Convolution : public detail::ConvolutionBase {
 public:
  using Spectrum = std::complex<typename detail::Element<Value>::Real>;

  explicit Convolution(const ConvolutionProblem& problem, const Options& options = {})
      : ConvolutionBase(detail::plan_types<Value, Spectrum>(), problem, options) {}

  /// The kernel's spectrum, in new memory of the kernel's kind.
  template <class Kernel>
  [[nodiscard]] Buffer<Spectrum> prepare(Kernel&& kernel, Stream stream = {}) const {
    const auto [memory, device] = home_of(detail::data_of<Value, false>(kernel));
    Buffer<Spectrum> spectrum(spectrum_size(), memory, device);
    prepare_into(kernel, spectrum, stream);
    return spectrum;
  }

  /// The same with no allocation, so that it can be captured in a graph.
  template <class Kernel, class Output>
  void prepare_into(Kernel&& kernel, Output&& spectrum, Stream stream = {},
                    const Workspace& workspace = {}) const {
    transform(detail::data_of<Value, false>(kernel), detail::data_of<Spectrum, true>(spectrum), stream,
              workspace);
  }

  /// Only a circular convolution can be in place.
  template <class Input, class Prepared, class Output>
  void apply(Input&& signal, Prepared&& spectrum, Output&& result, Stream stream = {},
             const Workspace& workspace = {}) const {
    run(detail::data_of<Value, false>(signal), detail::data_of<Spectrum, false>(spectrum),
        detail::data_of<Value, true>(result), stream, workspace);
  }
};

/// The full convolution of two contiguous sequences of std::int64_t, with no rounding, of up to 2^26 terms.
///
/// The result might not fit unless the sum of one sequence's magnitudes, times the other's largest, is below
/// 2^63. Such inputs are refused, and nothing is written.
class QW_API ExactConvolution : public detail::Planned {
 public:
  ExactConvolution(std::int64_t first_length, std::int64_t second_length, const Options& options = {});

  [[nodiscard]] std::int64_t result_length() const;

  /// On device memory it waits for the stream, to learn whether to throw.
  template <class First, class Second, class Output>
  void apply(First&& first, Second&& second, Output&& result, Stream stream = {},
             const Workspace& workspace = {}) const {
    run(detail::data_of<std::int64_t, false>(first), detail::data_of<std::int64_t, false>(second),
        detail::data_of<std::int64_t, true>(result), nullptr, stream, workspace);
  }

  /// The same without waiting or throwing: `*refused`, which lives where the data does, becomes 1 or 0.
  template <class First, class Second, class Output, class Flag>
  void apply_or_flag(First&& first, Second&& second, Output&& result, Flag&& refused, Stream stream = {},
                     const Workspace& workspace = {}) const {
    const detail::Data flag = detail::data_of<std::int64_t, true>(refused);
    run(detail::data_of<std::int64_t, false>(first), detail::data_of<std::int64_t, false>(second),
        detail::data_of<std::int64_t, true>(result), &flag, stream, workspace);
  }

 private:
  void run(const detail::Data& first, const detail::Data& second, const detail::Data& result,
           const detail::Data* refused, Stream stream, const Workspace& workspace) const;
};

}  // namespace qw
