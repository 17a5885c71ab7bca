#include "host/api/checked_transform.hpp"

#include <algorithm>

#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// Of each part of a split array. Strides that count reals need not be whole complex numbers.
Footprint footprint_of(const Transform& transform, bool output) {
  std::vector<std::int64_t> shape;
  std::vector<std::int64_t> strides;
  for (const TransformAxis& axis : transform.axes) {
    shape.push_back(output ? output_length(axis) : input_length(axis));
    strides.push_back(output ? axis.output_stride : axis.input_stride);
  }
  for (const Dimension& batch : transform.batch) {
    shape.push_back(batch.length);
    strides.push_back(output ? batch.output_stride : batch.input_stride);
  }
  Footprint array(shape, strides, 1, output ? "output" : "input");
  if ((output ? transform.output : transform.input) == Storage::interleaved) {
    array.width = 2;
    ++array.end;
  }
  return array;
}

bool lines_match(const Transform& transform, const Footprint& input, const Footprint& output) {
  const auto halved =
      static_cast<std::size_t>(std::ranges::find_if(transform.axes,
                                                    [](const TransformAxis& axis) {
                                                      return axis.operation == Operation::real_to_half ||
                                                             axis.operation == Operation::half_to_real;
                                                    }) -
                               transform.axes.begin());
  for (const TransformAxis& axis : transform.axes) {
    if (!axis.input.is_whole() || !axis.output.is_whole()) return false;
  }
  if (halved == transform.axes.size())
    return transform.input == transform.output && input.strides == output.strides;
  for (std::size_t d = 0; d < input.shape.size(); ++d) {
    if (d != halved && input.strides[d] != output.strides[d]) return false;
  }
  return transform.input != Storage::split && transform.output != Storage::split && !overlaps_itself(input) &&
         !lines_cross(input, output, halved);
}

}  // namespace

CheckedTransform::CheckedTransform(const Transform& bare)
    : transform(bare),
      input(footprint_of(bare, false)),
      output(footprint_of(bare, true)),
      can_overwrite_input(can_use_input(bare) && !overlaps_itself(input)),
      accepts_overlap(true) {
  require_writable(output, "the output's strides");
  can_be_in_place = lines_match(transform, input, output);
}

Aliasing CheckedTransform::aliasing_of(const ArrayPointers& pointers, bool may_overwrite_input) const {
  const bool split_input = transform.input == Storage::split;
  const bool split_output = transform.output == Storage::split;
  if (can_be_in_place && pointers.input == pointers.output &&
      (!split_input || pointers.input_imaginary == pointers.output_imaginary))
    return Aliasing::in_place;
  const auto meet = [&](const void* from, const void* to) {
    const auto bytes = static_cast<std::int64_t>(as_integer(to) - as_integer(from));
    const std::int64_t distance = bytes >> (transform.precision == Precision::f32 ? 2 : 3);
    return distance + output.begin < input.end && input.begin < distance + output.end &&
           overlap(input, output, distance);
  };
  const auto meets_output = [&](const void* from) {
    return meet(from, pointers.output) || (split_output && meet(from, pointers.output_imaginary));
  };
  if (meets_output(pointers.input) || (split_input && meets_output(pointers.input_imaginary)))
    return Aliasing::overlapping;
  return may_overwrite_input && can_overwrite_input ? Aliasing::spare_input : Aliasing::apart;
}

Aliasing CheckedTransform::check(const TransformArguments& arguments, Call& call) const {
  if (!why_not_writable.empty()) refuse(why_not_writable);
  const Precision precision = transform.precision;
  Operand& from = call.operands[0];
  Operand& from_imaginary = call.operands[1];
  Operand& to = call.operands[Call::first_output];
  Operand& to_imaginary = call.operands[Call::first_output + 1];
  from = {arguments.input, input, precision, input_name};
  if (transform.input == Storage::split)
    from_imaginary = {{arguments.input_imaginary}, input, precision, input_name};
  to = {arguments.output, output, precision, output_name};
  if (transform.output == Storage::split)
    to_imaginary = {{arguments.output_imaginary}, output, precision, output_name};
  call.stream = arguments.stream;
  call.workspace = arguments.workspace;
  call.maps_pinned = arguments.maps_pinned;

  const Aliasing aliasing =
      aliasing_of({from.zero, from_imaginary.zero, to.zero, to_imaginary.zero}, arguments.input.writable);
  if (aliasing == Aliasing::overlapping && !accepts_overlap) {
    if (from.zero == to.zero) refuse(why_not_in_place);
    refuse_overlap(from, to);
  }
  return aliasing;
}

}  // namespace qw::detail
