#include "host/plan/real_bins.hpp"

#include <algorithm>
#include <bit>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/pass_builder.hpp"

namespace qw::detail {
namespace {

bool is_halving(const TransformAxis& axis) { return axis.operation == Operation::real_to_half; }

/// Butterflies reach bin 0 by sums alone, and bin n/2 too if n is a power of two. A convolution does not.
/// On an even halved axis, the pair step forms both bins from the sum and the difference of two reals.
bool may_round_real_bins(const TransformAxis& axis) {
  const bool is_even = axis.length % 2 == 0;
  if (is_halving(axis)) return !is_even && !is_smooth(axis.length);
  if (axis.operation != Operation::dft) return false;
  return is_even ? !std::has_single_bit(static_cast<std::uint64_t>(axis.length)) : !is_smooth(axis.length);
}

}  // namespace

void clear_real_bins(Schedule& schedule, const Transform& transform) {
  if (transform.writes_once || std::ranges::none_of(transform.axes, is_halving) ||
      std::ranges::none_of(transform.axes, may_round_real_bins))
    return;
  std::vector<Dimension> bins;
  const auto add = [&](std::int64_t count, std::int64_t stride) { bins.push_back({count, stride, stride}); };
  for (const Dimension& lines : transform.batch) add(lines.length, lines.output_stride);
  for (const TransformAxis& axis : transform.axes) {
    const std::int64_t middle = axis.length / 2;
    if (axis.operation != Operation::dft && !is_halving(axis)) {
      add(output_length(axis), axis.output_stride);
    } else if (axis.output.begin > 0) {
      return;  // a part of a spectrum that starts further on
    } else if (axis.length % 2 == 0 && axis.output.begin == 0 && middle < output_length(axis)) {
      add(2, middle * axis.output_stride);
    }
  }
  const Address imaginary = view_of(transform, Array::output).place.imaginary;
  const Place place{imaginary, imaginary, {}};
  const Pass pass{CopyPass{}, simplify(std::move(bins)), 0};
  schedule.pass_loops.back().clearing = PlacedPass{pass, place, place};
}

}  // namespace qw::detail
