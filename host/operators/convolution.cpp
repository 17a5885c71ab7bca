// A correlation is the convolution with the kernel reversed and conjugated. Its spectrum is the conjugate of
// that of the reversed kernel with the opposite sign; and in a circular one, of the kernel's own.
#include "host/operators/convolution.hpp"

#include <algorithm>
#include <array>

#include "host/api/checked_problem.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/planner.hpp"
#include "host/plan/range_guard.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

enum ConvolutionVariant : std::uint8_t { of_kernel, of_signal, of_signal_in_place };

Footprint checked_array(const std::vector<std::int64_t>& shape, const std::vector<std::int64_t>& strides,
                        bool complex, const char* name) {
  check_shape(shape);
  return {shape, strides, complex ? 2 : 1, name};
}

/// Those of part `part` of the work. Most axes have one block, which is in every part.
const Blocks& blocks_in(const ConvolvedAxis& axis, std::size_t part) {
  return axis.blocks[std::min(part, axis.blocks.size() - 1)];
}

}  // namespace

ConvolutionPlan::ConvolutionPlan(const PlanTypes& types, const ConvolutionProblem& problem,
                                 const Options& options, const LimitOverrides& overrides)
    : precision_(precision_of(types.is_double)),
      mode_(problem.mode),
      correlates_(problem.correlate),
      on_cpu_(options.backend == Backend::cpu),
      signal_(checked_array(problem.signal_shape, problem.signal_strides, types.complex_signal, "signal")),
      kernel_(checked_array(problem.kernel_shape, problem.kernel_strides, types.complex_signal, "kernel")),
      layout_(problem, !types.complex_signal, signal_.strides),
      result_(layout_.result_shape, problem.result_strides, signal_.width, "result"),
      spectrum_(spectrum_layout()),
      executor_(variants(), std::max(bytes_of(result_, precision_), bytes_of(spectrum_, precision_)), options,
                overrides) {}

// It nests as the result does, so that a tile's factors are neighbours.
Footprint ConvolutionPlan::spectrum_layout() const {
  std::vector<std::int64_t> shape = kernel_.shape;
  for (const ConvolvedAxis& axis : layout_.axes)
    shape[axis.dimension] =
        signal_.width == 1 && &axis == &layout_.axes.back() ? axis.length / 2 + 1 : axis.length;
  Footprint row_major(shape, {}, 2, "kernel's spectrum");
  if (row_major.elements == 0) return row_major;
  std::vector<std::int64_t> strides;
  compact_strides(shape, result_.strides, 1, strides);
  return {shape, strides, 2, "kernel's spectrum"};
}

Transform ConvolutionPlan::transform_between(const Footprint& input, const Footprint& output,
                                             const std::vector<std::int64_t>& batch_shape,
                                             bool inverse) const {
  const auto storage = [](const Footprint& array) {
    return array.width == 2 ? Storage::interleaved : Storage::real;
  };
  Transform transform{precision_, storage(input), storage(output), {}, {}, inverse ? 1 : -1};
  for (const ConvolvedAxis& axis : layout_.axes) {
    const bool halved = signal_.width == 1 && &axis == &layout_.axes.back();
    const Operation real = inverse ? Operation::half_to_real : Operation::real_to_half;
    transform.axes.push_back({static_cast<int>(axis.dimension), halved ? real : Operation::dft, axis.length,
                              input.strides[axis.dimension], output.strides[axis.dimension]});
    if (inverse) transform.scale /= static_cast<long double>(axis.length);
  }
  for (std::size_t d = 0; d < batch_shape.size(); ++d) {
    if (std::ranges::count(layout_.axes, d, &ConvolvedAxis::dimension) == 0)
      transform.batch.push_back({batch_shape[d], input.strides[d], output.strides[d]});
  }
  return transform;
}

double ConvolutionPlan::kernel_scale() const {
  double points = 1;
  for (const ConvolvedAxis& axis : layout_.axes) points *= static_cast<double>(kernel_.shape[axis.dimension]);
  RangeGuard guard;
  guard.add_step(points);
  return guard.product();
}

Schedule ConvolutionPlan::kernel_schedule(const Limits& limits, std::size_t workspace_limit) const {
  Transform transform = transform_between(kernel_, spectrum_, kernel_.shape, false);
  transform.scale = kernel_scale();
  transform.guards_range = true;
  const bool reverses = correlates_ && mode_ != Mode::circular;
  std::int64_t start = 0;
  for (TransformAxis& axis : transform.axes) {
    const std::int64_t stored = kernel_.shape[static_cast<std::size_t>(axis.label)];
    axis.input = window_of(0, stored, axis.length);
    if (reverses) start += (stored - 1) * std::exchange(axis.input_stride, -axis.input_stride);
  }
  if (reverses) transform.sign = 1;
  Schedule schedule;
  append(schedule, make_schedule(transform, Placement::keep_input, limits, workspace_limit), start);
  return schedule;
}

Filter ConvolutionPlan::filter_of(std::size_t part) const {
  Filter filter{transform_between(signal_, spectrum_, result_.shape, false),
                {.complex = true, .conjugate = correlates_, .tables = {}},
                {},
                transform_between(spectrum_, result_, result_.shape, true)};
  filter.inverse.scale /= kernel_scale();
  for (const TransformAxis& axis : filter.forward.axes) filter.factor_strides.push_back({axis.output_stride});
  for (const Dimension& batch : filter.forward.batch) filter.factor_strides.push_back({batch.output_stride});
  for (std::size_t i = 0; i < layout_.axes.size(); ++i) {
    const ConvolvedAxis& axis = layout_.axes[i];
    const Blocks& blocks = blocks_in(axis, part);
    filter.forward.axes[i].input = blocks.input;
    filter.inverse.axes[i].output = blocks.output;
    if (blocks.count == 1) continue;
    const Dimension hops{blocks.count, axis.hop * signal_.strides[axis.dimension],
                         axis.hop * result_.strides[axis.dimension]};
    filter.forward.batch.push_back(hops);
    filter.inverse.batch.push_back(hops);
    filter.factor_strides.emplace_back();
  }
  return filter;
}

Schedule ConvolutionPlan::signal_schedule(bool in_place, const Limits& limits,
                                          std::size_t workspace_limit) const {
  std::size_t parts = 1;
  for (const ConvolvedAxis& axis : layout_.axes) parts = std::max(parts, axis.blocks.size());
  Schedule schedule;
  for (std::size_t part = 0; part < parts; ++part) {
    std::int64_t signal_start = 0;
    std::int64_t result_start = 0;
    for (const ConvolvedAxis& axis : layout_.axes) {
      signal_start += blocks_in(axis, part).signal_start * signal_.strides[axis.dimension];
      result_start += blocks_in(axis, part).result_start * result_.strides[axis.dimension];
    }
    append(schedule, make_schedule(filter_of(part), in_place, limits, workspace_limit), signal_start,
           result_start);
  }
  return schedule;
}

std::vector<Variant> ConvolutionPlan::variants() const {
  require_writable(result_, "result_strides");
  if (result_.elements == 0) return {};
  std::vector<Variant> all{
      {"kernel", [this](const Limits& limits, std::size_t most) { return kernel_schedule(limits, most); }},
      {"signal",
       [this](const Limits& limits, std::size_t most) { return signal_schedule(false, limits, most); }}};
  if (mode_ == Mode::circular && signal_.shape == result_.shape && signal_.strides == result_.strides)
    all.push_back({"signal, in place", [this](const Limits& limits, std::size_t most) {
                     return signal_schedule(true, limits, most);
                   }});
  return all;
}

std::string ConvolutionPlan::summary() const {
  constexpr std::array modes{"full", "same", "valid", "circular"};
  return join(signal_.width == 2 ? "complex " : "real ", precision_ == Precision::f64 ? "double " : "float ",
              correlates_ ? "correlation" : "convolution", " of ", signal_.shape, " with ", kernel_.shape,
              ", ", modes.at(static_cast<std::size_t>(mode_)));
}

std::pair<Memory, int> ConvolutionPlan::home_of(const Data& kernel) const {
  const gpu::MemoryLocation location =
      on_cpu_ || kernel.pointer == nullptr ? gpu::MemoryLocation{} : gpu::locate_if_any(kernel.pointer);
  if (location.space == gpu::MemorySpace::device) return {Memory::device, location.device};
  return {location.space == gpu::MemorySpace::managed ? Memory::managed : Memory::host, -1};
}

void ConvolutionPlan::transform(const Data& kernel, const Data& spectrum, Stream stream,
                                const Workspace& workspace) const {
  if (result_.elements == 0) return;
  const Operand input(kernel, kernel_, precision_, "kernel");
  const Operand output(spectrum, spectrum_, precision_, "kernel's spectrum");
  require_apart(input, output);
  executor_.run(of_kernel, {{input, {}, output}, stream, workspace});
}

void ConvolutionPlan::run(const Data& signal, const Data& spectrum, const Data& result, Stream stream,
                          const Workspace& workspace) const {
  if (result_.elements == 0) return;
  const Operand input(signal, signal_, precision_, "signal");
  const Operand factors(spectrum, spectrum_, precision_, "kernel's spectrum");
  const Operand output(result, result_, precision_, "result");
  if (input.zero == output.zero && mode_ != Mode::circular)
    refuse("only a circular convolution can be in place");
  require_apart(factors, output);
  executor_.run(is_same_array(input, output) ? of_signal_in_place : of_signal,
                {{input, {}, output, {}, factors}, stream, workspace});
}

ConvolutionBase::ConvolutionBase(const PlanTypes& types, const ConvolutionProblem& problem,
                                 const Options& options)
    : Planned(std::make_shared<const ConvolutionPlan>(types, problem, options)) {}

const std::vector<std::int64_t>& ConvolutionBase::result_shape() const {
  return impl<ConvolutionPlan>().result().shape;
}

std::size_t ConvolutionBase::spectrum_size() const {
  return static_cast<std::size_t>(impl<ConvolutionPlan>().spectrum().elements);
}

std::pair<Memory, int> ConvolutionBase::home_of(const Data& kernel) const {
  return impl<ConvolutionPlan>().home_of(kernel);
}

void ConvolutionBase::transform(const Data& kernel, const Data& spectrum, Stream stream,
                                const Workspace& workspace) const {
  impl<ConvolutionPlan>().transform(kernel, spectrum, stream, workspace);
}

void ConvolutionBase::run(const Data& signal, const Data& spectrum, const Data& result, Stream stream,
                          const Workspace& workspace) const {
  impl<ConvolutionPlan>().run(signal, spectrum, result, stream, workspace);
}

}  // namespace qw::detail

std::int64_t qw::next_fast_length(std::int64_t length, bool real) {
  constexpr std::int64_t longest = std::int64_t{1} << 59;
  if (length < 1 || length > longest) detail::refuse("a length must be from 1 to 2^59, got ", length);
  return detail::fast_length(length, real);
}
