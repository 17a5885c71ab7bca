#include "interfaces/fftw/plan.hpp"

#include <cmath>
#include <cstring>
#include <utility>

#include "host/plan/batch.hpp"
#include "host/support/text.hpp"

namespace qw::detail::fftw {
namespace {

bool is_complex(TransformFamily family, bool output) {
  return family == TransformFamily::complex ||
         family == (output ? TransformFamily::to_half : TransformFamily::from_half);
}

Operation operation_of(const PlanRequest& request, std::size_t axis, bool last) {
  if (request.family != TransformFamily::real) {
    if (!last || request.family == TransformFamily::complex) return Operation::dft;
    return request.family == TransformFamily::to_half ? Operation::real_to_half : Operation::half_to_real;
  }
  constexpr std::array operations{Operation::real_to_halfcomplex,
                                  Operation::halfcomplex_to_real,
                                  Operation::hartley,
                                  Operation::dct1,
                                  Operation::dct3,
                                  Operation::dct2,
                                  Operation::dct4,
                                  Operation::dst1,
                                  Operation::dst3,
                                  Operation::dst2,
                                  Operation::dst4};
  if (request.kinds == nullptr) refuse("the kinds are a null pointer");
  // A C caller can pass any number, which the enumeration cannot hold.
  int kind = 0;
  static_assert(sizeof kind == sizeof *request.kinds);
  std::memcpy(&kind, request.kinds + axis, sizeof kind);
  if (kind < 0 || kind >= std::ssize(operations)) refuse("dimension ", axis, ": ", kind, " is not a kind");
  return operations.at(static_cast<std::size_t>(kind));
}

/// How many reals the imaginary part of one side's elements comes after the real part.
std::intptr_t part_gap(const ArrayPointers& pointers, bool output, Precision precision) {
  const std::uintptr_t bytes = output ? as_integer(pointers.output_imaginary) - as_integer(pointers.output)
                                      : as_integer(pointers.input_imaginary) - as_integer(pointers.input);
  return static_cast<std::intptr_t>(bytes) / static_cast<std::intptr_t>(real_bytes(precision));
}

std::int64_t checked_product(std::int64_t a, std::int64_t b) {
  std::int64_t product = 0;
  if (__builtin_mul_overflow(a, b, &product)) refuse("a stride overflows");
  return product;
}

}  // namespace

GuruDimensions dimensions_of(const PlanRequest& request, const AdvancedLayout& many) {
  if (many.rank < 0) refuse("the rank cannot be negative, got ", many.rank);
  if (many.rank > 0 && many.lengths == nullptr) refuse("the lengths are a null pointer");
  GuruDimensions dimensions{std::vector<Dimension>(static_cast<std::size_t>(many.rank)),
                            {{many.count, many.input.distance, many.output.distance}}};
  for (const bool output : {false, true}) {
    const Embedding& embedding = output ? many.output : many.input;
    std::int64_t stride = embedding.stride;
    for (int d = many.rank; d-- > 0;) {
      Dimension& dimension = dimensions.transformed[static_cast<std::size_t>(d)];
      dimension.length = many.lengths[d];
      (output ? dimension.output_stride : dimension.input_stride) = stride;
      std::int64_t length = embedding.lengths != nullptr ? embedding.lengths[d] : dimension.length;
      // A half spectrum has short rows, and a real array that is to hold one has padded rows.
      if (embedding.lengths == nullptr && d + 1 == many.rank &&
          (request.family == TransformFamily::to_half || request.family == TransformFamily::from_half)) {
        if (is_complex(request.family, output)) length = length / 2 + 1;
        if (!is_complex(request.family, output) && request.pointers.input == request.pointers.output)
          length = 2 * (length / 2 + 1);
      }
      stride = checked_product(stride, length);
    }
  }
  return dimensions;
}

Plan::Plan(Precision precision, const PlanRequest& request, const GuruDimensions& dimensions, unsigned flags,
           int threads)
    : request_(request),
      may_overwrite_((flags & FFTW_PRESERVE_INPUT) == 0),
      sees_devices_(gpu::count_devices().devices > 0) {
  transform_.precision = precision;
  transform_.sign = request.family == TransformFamily::from_half || request.sign != -1 ? 1 : -1;
  // The guru interface's way to a backward transform of split arrays is to swap their parts.
  swapped_ = request.split && request.family == TransformFamily::complex &&
             part_gap(request.pointers, false, precision) == -1 &&
             part_gap(request.pointers, true, precision) == -1;
  if (swapped_) transform_.sign = 1;
  std::array<std::int64_t, 2> units{};
  for (const bool output : {false, true}) {
    const bool complex = is_complex(request.family, output);
    const bool apart = request.split && part_gap(in_order(request.pointers), output, precision) != 1;
    (output ? transform_.output : transform_.input) = !complex ? Storage::real
                                                      : apart  ? Storage::split
                                                               : Storage::interleaved;
    units.at(output ? 1 : 0) = complex && !request.split ? 2 : 1;
  }

  const std::vector<Dimension>& axes = dimensions.transformed;
  for (std::size_t d = 0; d < axes.size(); ++d) {
    const Operation operation = operation_of(request, d, d + 1 == axes.size());
    const std::int64_t least = operation == Operation::dct1 ? 2 : 1;
    if (axes[d].length < least)
      refuse("dimension ", d, " needs a length of at least ", least, ", got ", axes[d].length);
    transform_.axes.push_back({static_cast<int>(d), operation, axes[d].length,
                               checked_product(axes[d].input_stride, units[0]),
                               checked_product(axes[d].output_stride, units[1])});
  }
  // With no dimension, a real transform still turns one real into one complex number.
  if (axes.empty() && transform_.input != transform_.output && request.family != TransformFamily::complex)
    transform_.axes.push_back({0, operation_of(request, 0, true)});
  bool empty = false;
  for (const Dimension& batch : dimensions.batch) {
    if (batch.length < 0) refuse("the number of transforms cannot be negative, got ", batch.length);
    empty = empty || batch.length == 0;
    transform_.batch.push_back({batch.length, checked_product(batch.input_stride, units[0]),
                                checked_product(batch.output_stride, units[1])});
  }
  if (empty) return;
  plan_.emplace(std::vector{transform_}, threads);
  prepare(threads);
}

ArrayPointers Plan::in_order(ArrayPointers pointers) const {
  return swapped_ ? ArrayPointers{pointers.input_imaginary, pointers.input, pointers.output_imaginary,
                                  pointers.output}
                  : pointers;
}

// If only one array is on a device, the plan for devices will refuse them.
gpu::MemoryLocation Plan::locate(const ArrayPointers& pointers) const {
  gpu::MemoryLocation found;
  for (const void* pointer : {pointers.input, pointers.output}) {
    if (!sees_devices_ || pointer == nullptr || found.space == gpu::MemorySpace::device) continue;
    if (const gpu::MemoryLocation location = gpu::locate(pointer); location.space != gpu::MemorySpace::host)
      found = location;
  }
  return found;
}

void Plan::prepare(int threads) {
  const ArrayPointers own = in_order(request_.pointers);
  const gpu::MemoryLocation location = locate(own);
  const bool on_device = location.space != gpu::MemorySpace::host;
  plan_->prepare({{0, plan_->checked(0).aliasing_of(own, may_overwrite_)}}, options_for(on_device, threads),
                 on_device, on_device ? location.device : -1);

  const DirectPath& path = plan_->direct_path(0);
  direct_ = {
      path.find({own.input, -1, may_overwrite_}, {own.output}), own.input, own.output, {}, may_overwrite_};
  // New arrays must be located if they may be on a device.
  if (!sees_devices_ && !swapped_) direct_.by_family.at(static_cast<std::size_t>(request_.family)) = &path;

  try {
    if (!on_device) plan_->checked(0).check(arguments_of(own), own_call_.emplace());
  } catch (const InvalidArgument&) {
    own_call_.reset();  // a planner accepts any arrays, and execute() gives the refusal
  }
}

void Plan::execute() const {
  if (direct_.own) return run_direct(direct_.own, direct_.input, direct_.output);
  if (own_call_) return plan_->executor().run(0, *own_call_);
  if (plan_) run(in_order(request_.pointers));
}

void Plan::execute(TransformFamily family, ArrayPointers pointers) const {
  if (family != request_.family) refuse("this plan is for another kind of transform");
  if (!plan_) return;
  pointers = in_order(pointers);
  for (const bool output : {false, true}) {
    if ((output ? transform_.output : transform_.input) == Storage::interleaved &&
        part_gap(pointers, output, transform_.precision) != 1)
      refuse("the parts of new arrays must be as far apart as those of the plan's own");
  }
  run(pointers);
}

TransformArguments Plan::arguments_of(const ArrayPointers& pointers) const {
  return {.input = {pointers.input, -1, may_overwrite_},
          .output = {pointers.output},
          .input_imaginary = pointers.input_imaginary,
          .output_imaginary = pointers.output_imaginary};
}

void Plan::run(const ArrayPointers& pointers) const {
  const gpu::MemoryLocation location = locate(pointers);
  TransformArguments arguments = arguments_of(pointers);
  arguments.on_device = location.space != gpu::MemorySpace::host;
  plan_->run(0, arguments);
  if (arguments.on_device) gpu::synchronize(location, {});
}

std::string Plan::describe() const {
  if (!plan_) return "(quarterwave: no elements)";
  return "(quarterwave\n" + plan_->executor().describe() + ")";
}

double Plan::operations() const {
  double points = 1;
  for (const TransformAxis& axis : transform_.axes) points *= static_cast<double>(axis.length);
  return (request_.family == TransformFamily::complex ? 5 : 2.5) * points * std::log2(points) *
         static_cast<double>(line_count(transform_.batch));
}

}  // namespace qw::detail::fftw
