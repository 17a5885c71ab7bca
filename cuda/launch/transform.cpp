// The launches of the transform kernel: a planned program, bound to the arrays of one run.
#include <optional>
#include <utility>
#include <variant>

#include "cuda/device/kernels.hpp"
#include "cuda/launch/launch.hpp"
#include "cuda/launch/multiplier.hpp"

namespace qw::detail::gpu {
namespace {

/// The widest access that an array's pointers allow.
template <class T>
Packing allowed_packing(Packing packing, const T* real, const T* imaginary, bool complex) {
  const bool apart = imaginary != real + 1;
  const auto allows = [&](std::size_t reals) {
    return is_aligned(real, reals * sizeof(T)) && (!apart || is_aligned(imaginary, reals * sizeof(T)));
  };
  if ((complex && apart) || !allows(2)) return Packing::single;
  return packing == Packing::makhoul_whole && !allows(4) ? Packing::makhoul : packing;
}

template <class T>
class TransformLaunch final : public Launch<T> {
 public:
  TransformLaunch(TilePlan plan, const Pass& pass, const LaunchContext& context)
      : plan_(std::move(plan)),
        calls_(pass.calls),
        input_scale_(static_cast<T>(pass.input_scale)),
        shared_limit_(context.device.shared_per_block) {
    if (const auto* filter = std::get_if<FilterPass>(&pass.work))
      multiplier_.emplace(filter->multiplier, *context.tables);
  }

  cudaError_t run(const void* tables, const Operands<T>& operands, T scale,
                  cudaStream_t stream) const override {
    TransformParameters<T> parameters{};
    static_cast<TileProgram&>(parameters) = plan_.program;
    parameters.tables = static_cast<const unsigned char*>(tables);
    parameters.source_imaginary =
        bind(parameters, parameters.load, operands.source_real, operands.source_imaginary, input_scale_);
    parameters.destination_imaginary =
        bind(parameters, parameters.store, operands.destination_real, operands.destination_imaginary, scale);
    if (multiplier_) parameters.multiplication = multiplier_->bind(tables, operands);
    parameters.source = reinterpret_cast<const unsigned char*>(operands.source_real);
    parameters.calls = calls_;
    if (calls_.bits() == 0) return launch_kernel(transform_kernel<T>(), &parameters, plan_.shape, stream);
    return launch_kernel(*operands.caller, CallerKernel::transform, &parameters, plan_.shape, shared_limit_,
                         stream);
  }

  [[nodiscard]] std::string shape() const override { return plan_.shape.describe(); }

 private:
  /// Fills in the segments of one array, and returns the bytes from its real parts to its imaginary ones.
  std::int64_t bind(TransformParameters<T>& parameters, const Transfer& transfer, const T* real,
                    const T* imaginary, T scale) const {
    const auto start = reinterpret_cast<std::intptr_t>(real);
    const std::int64_t gap = reinterpret_cast<std::intptr_t>(imaginary) - start;
    for (std::uint32_t s = transfer.first_segment; s < transfer.end_segment; ++s) {
      const ArraySegment<double>& planned = plan_.segments[s];
      ArraySegment<T>& bound = parameters.segments[s];
      bound.thread_map = planned.thread_map;
      bound.present = planned.present;
      bound.packing = allowed_packing(planned.packing, real, imaginary, transfer.complex != 0);
      bound.begin_line = planned.begin_line;
      bound.end_line = planned.end_line;
      for (int c = 0; c < pair_reals; ++c) {
        bound.first[c] = start + planned.first[c] + (transfer.complex != 0 && c % 2 != 0 ? gap : 0);
        bound.step[c] = planned.step[c];
        bound.weight[c] = static_cast<T>(planned.weight[c] * scale);
        bound.source[c] = planned.source[c];
      }
    }
    return gap;
  }

  TilePlan plan_;
  FunctionCalls calls_;
  T input_scale_;
  std::int64_t shared_limit_;
  std::optional<LoadedMultiplier<T>> multiplier_;
};

}  // namespace

template <class T>
std::shared_ptr<const Launch<T>> prepare_transform(TilePlan plan, const Pass& pass,
                                                   const LaunchContext& context) {
  return std::make_shared<TransformLaunch<T>>(std::move(plan), pass, context);
}

template std::shared_ptr<const Launch<float>> prepare_transform(TilePlan, const Pass&, const LaunchContext&);
template std::shared_ptr<const Launch<double>> prepare_transform(TilePlan, const Pass&, const LaunchContext&);

}  // namespace qw::detail::gpu
