#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <quarterwave/data.hpp>
#include <quarterwave/options.hpp>
#include <quarterwave/problem.hpp>

namespace qw {
namespace detail {

/// The template arguments of a plan, as values.
struct PlanTypes {
  bool is_double = false;
  bool complex_signal = false;
  bool complex_spectrum = false;
};

template <class Signal, class Spectrum>
constexpr PlanTypes plan_types() {
  using SignalElement = Element<Signal>;
  using SpectrumElement = Element<Spectrum>;
  static_assert(
      SignalElement::is_valid && std::is_same_v<typename SignalElement::Real, typename SpectrumElement::Real>,
      "signal and spectrum must be real or complex, and both float or both double");
  static_assert(SpectrumElement::is_complex || !SignalElement::is_complex,
                "a complex signal has a complex spectrum");

  return {std::is_same_v<typename SignalElement::Real, double>, SignalElement::is_complex,
          SpectrumElement::is_complex};
}

class PlanImpl;
struct FusedCall;

/// What every kind of plan can say of itself.
class QW_API Planned {
 public:
  /// The bytes of workspace that are enough for any call.
  [[nodiscard]] std::size_t workspace_size() const;

  /// Where host data is transformed: Backend::cpu or Backend::cuda.
  [[nodiscard]] Backend host_backend() const;

  /// Why host data that QW_BACKEND=cuda sent to the GPU last ran on the CPU. Empty if it never has.
  [[nodiscard]] std::string fallback_reason() const;

  /// The passes on each back end, for people to read.
  [[nodiscard]] std::string describe() const;

 protected:
  explicit Planned(std::shared_ptr<const PlanImpl> made) : impl_(std::move(made)) {}

  /// Each public class knows which kind it made. It refuses a plan that has been moved from.
  template <class Impl = PlanImpl>
  [[nodiscard]] const Impl& impl() const;

  /// The same, under the name that version 0.1.0 exported.
  [[nodiscard]] const PlanImpl& facade() const;

 private:
  friend QW_API void run_fused(std::uint64_t version, const Planned& plan, const FusedCall& call);

  std::shared_ptr<const PlanImpl> impl_;
};

/// All of a plan that does not depend on its types.
class QW_API PlanBase : public Planned {
 public:
  /// The signal's shape, with each axis's bins: its `modes`, or else n/2+1 if it is halved, or else n.
  [[nodiscard]] const std::vector<std::int64_t>& spectrum_shape() const;

 protected:
  PlanBase(const PlanTypes& types, const Problem& problem, const Options& options);

  void run(bool inverse, const Data& input, const Data& output, Stream stream,
           const Workspace& workspace) const;
};

}  // namespace detail

/// A transform and its inverse: Plan<complex<T>>, Plan<T, complex<T>> or Plan<T>, where T is float or double.
///
/// A plan is immutable, and any number of threads and streams may use it at once. Copies share their tables.
///
/// Data arguments are pointers to element zero, or containers, whose sizes are checked. On device or managed
/// memory a call queues kernels on the stream and returns; on host memory it returns with the result. The
/// same address twice means in place.
template <class Signal, class Spectrum = Signal>
class Plan : public detail::PlanBase {
 public:
  explicit Plan(const Problem& problem, const Options& options = {})
      : PlanBase(detail::plan_types<Signal, Spectrum>(), problem, options) {}

  template <class Input, class Output>
  void forward(Input&& signal, Output&& spectrum, Stream stream = {}, const Workspace& workspace = {}) const {
    run(false, detail::data_of<Signal, false>(signal), detail::data_of<Spectrum, true>(spectrum), stream,
        workspace);
  }

  template <class Input, class Output>
  void inverse(Input&& spectrum, Output&& signal, Stream stream = {}, const Workspace& workspace = {}) const {
    run(true, detail::data_of<Spectrum, false>(spectrum), detail::data_of<Signal, true>(signal), stream,
        workspace);
  }
};

}  // namespace qw
