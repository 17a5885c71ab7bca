// The launches of the kernels that have no DFT in them.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <variant>

#include "cuda/device/elementwise_parameters.hpp"
#include "cuda/device/kernels.hpp"
#include "cuda/launch/launch.hpp"
#include "cuda/launch/loops.hpp"
#include "cuda/launch/multiplier.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::gpu {
namespace {

template <class T>
bool are_interleaved(const T* real, const T* imaginary) {
  return imaginary == real + 1 && is_aligned(real, 2 * sizeof(T));
}

template <class T>
class PointwiseLaunch final : public Launch<T> {
 public:
  PointwiseLaunch(const PointwisePass& pass, const std::vector<Dimension>& batch, Tables& tables) {
    const LineMethod& method = pass.method;
    parameters_.source_stride = pass.source_stride;
    parameters_.destination_stride = pass.destination_stride;
    parameters_.points = method.points;
    std::int64_t threads = method.points;
    switch (pass.action) {
      case PointwisePass::Action::chirp_in:
        parameters_.action = PointwiseAction::chirp_in;
        use_end(method, method.entry, tables);
        threads = method.padded;
        break;
      case PointwisePass::Action::filter:
        parameters_.action = PointwiseAction::filter;
        parameters_.chirp = tables.chirp(method.points, method.padded, true);
        threads = method.padded;
        break;
      case PointwisePass::Action::chirp_out:
        parameters_.action = PointwiseAction::chirp_out;
        use_end(method, method.exit, tables);
        if (method.exit.pair) threads = method.points / 2 + 1;
        break;
      case PointwisePass::Action::separate:
        parameters_.action = PointwiseAction::separate;
        threads = method.points / 2 + 1;
        break;
      case PointwisePass::Action::combine: parameters_.action = PointwiseAction::combine; break;
    }

    const auto outer = std::ranges::find_if(batch, [&](const Dimension& lines) {
      return std::abs(lines.output_stride) > std::abs(pass.destination_stride);
    });
    for (auto lines = batch.begin(); lines != outer; ++lines) add_loop(parameters_.loops, *lines);
    parameters_.term_loop = parameters_.loops.rank;
    add_loop(parameters_.loops, {threads, 0, 0});
    for (auto lines = outer; lines != batch.end(); ++lines) add_loop(parameters_.loops, *lines);
    shape_ = {divide_up(static_cast<std::int64_t>(parameters_.loops.count), pointwise_threads),
              pointwise_threads};
  }

  cudaError_t run(const void* tables, const Operands<T>& operands, T scale,
                  cudaStream_t stream) const override {
    PointwiseParameters<T> parameters = parameters_;
    parameters.tables = static_cast<const unsigned char*>(tables);
    parameters.source[0] = operands.source_real;
    parameters.source[1] = operands.source_imaginary;
    parameters.destination[0] = operands.destination_real;
    parameters.destination[1] = operands.destination_imaginary;
    parameters.scale = scale;
    return launch_kernel(pointwise_kernel<T>(), &parameters, shape_, stream);
  }

  [[nodiscard]] std::string shape() const override { return shape_.describe(); }

 private:
  void use_end(const LineMethod& method, const LineEnd& end, Tables& tables) {
    parameters_.chirp = tables.chirp(method.points, method.padded, false);
    parameters_.fold = end.fold;
    parameters_.edge_weight = static_cast<T>(end.fold.edge_weight);
    if (end.twist) parameters_.twist = tables.phase(*end.twist, fold_terms(end, method.points));
    if (end.pair) parameters_.pair = tables.phase(*end.pair, method.points);
  }

  PointwiseParameters<T> parameters_;
  LaunchShape shape_;
};

template <class T>
class ElementLaunch final : public Launch<T> {
 public:
  ElementLaunch(ElementAction action, const Pass& pass, std::optional<LoadedMultiplier<T>> multiplier = {},
                bool complex = false)
      : multiplier_(multiplier) {
    parameters_.action = action;
    parameters_.calls = pass.calls;
    parameters_.complex = complex || pass.complex_calls.bits() != 0;
    std::vector<Dimension> batch = pass.batch;
    // A copy has the two parts of complex data for its innermost dimension.
    if (pass.complex_calls.bits() != 0)
      batch.front() = in_steps_of(batch.front(), 2, batch.front().length / 2);
    for (const Dimension& dimension : batch) add_loop(parameters_.loops, dimension);
    const std::int64_t in_block =
        std::int64_t{element_threads} * (pass.calls.bits() != 0 ? 1 : elements_per_thread);
    shape_ = {divide_up(static_cast<std::int64_t>(parameters_.loops.count), in_block), element_threads};
  }

  cudaError_t run(const void* tables, const Operands<T>& operands, T scale,
                  cudaStream_t stream) const override {
    ElementParameters<T> parameters = parameters_;
    parameters.source = operands.source_real;
    parameters.destination = operands.destination_real;
    parameters.scale = scale;
    if (multiplier_) parameters.multiplication = multiplier_->bind(tables, operands);
    if (parameters.calls.bits() != 0)
      return launch_kernel(*operands.caller, CallerKernel::elements, &parameters, shape_, 0, stream);
    return launch_kernel(element_kernel<T>(), &parameters, shape_, stream);
  }

  [[nodiscard]] std::string shape() const override { return shape_.describe(); }

 private:
  ElementParameters<T> parameters_;
  std::optional<LoadedMultiplier<T>> multiplier_;
  LaunchShape shape_;
};

template <class T>
class BitReversalLaunch final : public Launch<T> {
 public:
  BitReversalLaunch(const BitReversalPass& pass, const std::vector<Dimension>& batch) {
    parameters_.stride = pass.stride;
    parameters_.side_bits = static_cast<std::uint32_t>(std::min(pass.bits / 2, reversal_side_bits));
    parameters_.middle_bits = static_cast<std::uint32_t>(pass.bits) - 2 * parameters_.side_bits;
    add_loop(parameters_.loops, {std::int64_t{1} << parameters_.middle_bits, 0, 0});
    std::int64_t strides = pass.stride;
    for (const Dimension& lines : batch) {
      add_loop(parameters_.loops, lines);
      strides |= lines.input_stride;
    }
    even_strides_ = (strides & 1) == 0;
    shape_ = {static_cast<std::int64_t>(parameters_.loops.count), reversal_threads};
  }

  cudaError_t run(const void* /*tables*/, const Operands<T>& operands, T /*scale*/,
                  cudaStream_t stream) const override {
    BitReversalParameters<T> parameters = parameters_;
    parameters.real = operands.destination_real;
    parameters.imaginary = operands.destination_imaginary;
    parameters.interleaved = even_strides_ && are_interleaved(parameters.real, parameters.imaginary);
    return launch_kernel(bit_reversal_kernel<T>(), &parameters, shape_, stream);
  }

  [[nodiscard]] std::string shape() const override { return shape_.describe(); }

 private:
  BitReversalParameters<T> parameters_;
  bool even_strides_ = false;
  LaunchShape shape_;
};

}  // namespace

template <class T>
std::shared_ptr<const Launch<T>> prepare_elementwise(const Pass& pass, Tables& tables) {
  if (const auto* pointwise = std::get_if<PointwisePass>(&pass.work))
    return std::make_shared<PointwiseLaunch<T>>(*pointwise, pass.batch, tables);
  if (const auto* reversal = std::get_if<BitReversalPass>(&pass.work))
    return std::make_shared<BitReversalLaunch<T>>(*reversal, pass.batch);
  if (const auto* copy = std::get_if<CopyPass>(&pass.work))
    return std::make_shared<ElementLaunch<T>>(copy->adds ? ElementAction::add : ElementAction::copy, pass);
  const auto& product = std::get<MultiplyPass>(pass.work);
  return std::make_shared<ElementLaunch<T>>(ElementAction::multiply, pass,
                                            LoadedMultiplier<T>(product.multiplier, tables), product.complex);
}

template std::shared_ptr<const Launch<float>> prepare_elementwise(const Pass&, Tables&);
template std::shared_ptr<const Launch<double>> prepare_elementwise(const Pass&, Tables&);

}  // namespace qw::detail::gpu
