#include "host/operators/exact.hpp"

#include <bit>
#include <utility>

#include "host/math/modular.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

[[noreturn]] void refuse_overflow() {
  refuse(
      "the result might not fit in int64: the sum of one sequence's magnitudes, times the other's largest, "
      "must be below 2^63");
}

Magnitudes magnitudes_of(const Operand& sequence) {
  Magnitudes magnitudes{};
  const auto* values = reinterpret_cast<const std::int64_t*>(sequence.zero);
  for (std::int64_t i = 0; i < sequence.footprint->elements; ++i) magnitudes.add(values[i]);
  return magnitudes;
}

ExactPass exact_pass(std::int64_t first, std::int64_t second) {
  constexpr std::int64_t most = std::int64_t{1} << most_modular_bits;
  if (first < 1 || second < 1) refuse("a convolution needs at least 1 point, got ", first, " and ", second);
  if (first > most || second > most - first + 1)
    refuse("an exact convolution can have up to ", most, " terms, but the lengths are ", first, " and ",
           second);
  return {{first, second}, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(first + second - 2)))};
}

Variant exact_variant(const ExactPass& pass) {
  return {"convolution", [pass](const Limits& /*limits*/, std::size_t /*workspace_limit*/) {
            const PlacedPass placed{{pass, {}},
                                    {{Array::input}, {Array::input_second}, {}},
                                    {{Array::output}, {Array::workspace}, {}}};
            return Schedule{Precision::f64,
                            {{{placed}, {}, "both sequences"}},
                            2 * ((prime_count * sizeof(Residue) << pass.bits) + sizeof(Magnitudes))};
          }};
}

}  // namespace

ExactConvolutionPlan::ExactConvolutionPlan(std::int64_t first_length, std::int64_t second_length,
                                           const Options& options)
    : pass_(exact_pass(first_length, second_length)),
      first_({first_length}, {}, 1, "first sequence"),
      second_({second_length}, {}, 1, "second sequence"),
      result_({first_length + second_length - 1}, {}, 1, "result"),
      executor_({exact_variant(pass_)}, bytes_of(result_, Precision::f64), options) {}

std::string ExactConvolutionPlan::summary() const {
  return join("exact convolution of ", first_.elements, " with ", second_.elements, " integers");
}

void ExactConvolutionPlan::run(const Data& first, const Data& second, const Data& result, const Data* refused,
                               Stream stream, const Workspace& workspace) const {
  Call call{{Operand(first, first_, Precision::f64, "first sequence"),
             Operand(second, second_, Precision::f64, "second sequence"),
             Operand(result, result_, Precision::f64, "result")},
            stream,
            workspace};
  Operand& flag = call.operands[Call::first_extra];
  if (refused != nullptr) flag = {*refused, flag_, Precision::f64, "flag"};
  for (std::size_t i = 0; i <= Call::first_output; ++i) {
    if (i < Call::first_output) require_apart(call.operands.at(i), call.operands[Call::first_output]);
    if (refused != nullptr) require_apart(call.operands.at(i), flag);
  }
  const gpu::MemoryLocation location = executor_.locate(call);
  if (location.space == gpu::MemorySpace::host) return run_on_host(call);
  if (refused != nullptr) return executor_.run(0, call);

  if (gpu::is_capturing(location, stream))
    refuse("a call that waits for its verdict cannot be captured; apply_or_flag can");
  const std::shared_ptr<void> verdict = gpu::stream_memory(location, sizeof(std::int64_t), stream);
  flag = {{verdict.get()}, flag_, Precision::f64, "flag"};
  executor_.run(0, call);
  std::int64_t overflows = 0;
  gpu::copy_bytes(location, &overflows, verdict.get(), sizeof overflows, stream);
  gpu::synchronize(location, stream);
  if (overflows != 0) refuse_overflow();
}

void ExactConvolutionPlan::run_on_host(Call call) const {
  executor_.wait_for_host_data(call);
  auto* flag = reinterpret_cast<std::int64_t*>(std::exchange(call.operands[Call::first_extra], {}).zero);
  const bool fits = convolution_fits(magnitudes_of(call.operands[0]), magnitudes_of(call.operands[1]));
  if (!fits && flag == nullptr) refuse_overflow();
  if (fits) executor_.run(0, call);
  if (flag != nullptr) *flag = fits ? 0 : 1;
}

}  // namespace qw::detail

namespace qw {

ExactConvolution::ExactConvolution(std::int64_t first_length, std::int64_t second_length,
                                   const Options& options)
    : Planned(std::make_shared<const detail::ExactConvolutionPlan>(first_length, second_length, options)) {}

std::int64_t ExactConvolution::result_length() const {
  return impl<detail::ExactConvolutionPlan>().result().elements;
}

void ExactConvolution::run(const detail::Data& first, const detail::Data& second, const detail::Data& result,
                           const detail::Data* refused, Stream stream, const Workspace& workspace) const {
  impl<detail::ExactConvolutionPlan>().run(first, second, result, refused, stream, workspace);
}

}  // namespace qw
