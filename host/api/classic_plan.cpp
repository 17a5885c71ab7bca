#include "host/api/classic_plan.hpp"

#include <array>
#include <cstring>
#include <limits>
#include <tuple>
#include <utility>

#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

Footprint items_of(const ClassicProblem& problem, int width) {
  std::vector<std::int64_t> shape{problem.batch};
  shape.insert(shape.end(), problem.shape.begin(), problem.shape.end());
  if (problem.routine == Routine::cosft1) ++shape.back();
  return {shape, {}, width, "batch"};
}

Operation operation_of(const ClassicProblem& problem) {
  switch (problem.routine) {
    case Routine::realft: return problem.isign > 0 ? Operation::real_to_packed : Operation::packed_to_real;
    case Routine::sinft: return Operation::dst1;
    case Routine::cosft1: return Operation::dct1;
    case Routine::cosft2: return problem.isign > 0 ? Operation::dct2 : Operation::dct3;
    default: return Operation::dft;
  }
}

Transform transform_of(const ClassicProblem& problem, const Footprint& array) {
  Transform transform;
  transform.precision = problem.precision;
  transform.input = transform.output = array.width == 2 ? Storage::interleaved : Storage::real;
  transform.sign = problem.isign;
  const Operation operation = operation_of(problem);
  transform.scale = operation == Operation::dft || operation == Operation::real_to_packed ? 1 : 0.5;
  transform.batch = {{array.shape[0], array.strides[0], array.strides[0]}};
  for (std::size_t i = 1; i < array.shape.size(); ++i) {
    transform.axes.push_back(
        {static_cast<int>(i - 1), operation, array.shape[i], array.strides[i], array.strides[i]});
  }
  return transform;
}

}  // namespace

void ClassicProblem::check() const {
  if (isign != 1 && isign != -1) refuse("isign must be +1 or -1, got ", isign);
  if (batch < 0) refuse("batch cannot be negative, got ", batch);
  if (shape.empty() || shape.size() > max_rank) {
    refuse("the shape must have 1 to ", max_rank, " lengths, got ", shape.size());
  }
  for (const std::int64_t n : shape) {
    if (n < 1) refuse("a length must be at least 1, got ", n);
    if (n == std::numeric_limits<std::int64_t>::max()) refuse("the length ", n, " overflows");
    if (routine == Routine::realft && n % 2 != 0) refuse("realft needs an even length, got ", n);
  }
}

ClassicArrays::ClassicArrays(const ClassicProblem& problem)
    : precision_(problem.precision), isign_(problem.isign) {
  const bool is_twofft = problem.routine == Routine::twofft;
  if (is_twofft) reals_ = items_of(problem, 1);
  items_ = items_of(problem, is_twofft || problem.routine == Routine::fourn ? 2 : 1);
}

Call ClassicArrays::call_of(const Data* arrays, Stream stream) const {
  constexpr std::array names{"first real array", "second real array", "first spectrum", "second spectrum"};
  Call call{{}, stream, {}};
  for (std::size_t i = 0; i < Call::first_extra; ++i) {
    const std::size_t role = isign_ > 0 ? i : i ^ Call::first_output;
    call.operands.at(i) =
        Operand(arrays[i], role < Call::first_output ? *reals_ : items_, precision_, names.at(role));
    for (std::size_t other = 0; i >= Call::first_output && other < i; ++other)
      require_apart(call.operands.at(other), call.operands.at(i));
  }
  return call;
}

void ClassicArrays::check(const Data* arrays) const {
  if (reals_) {
    std::ignore = call_of(arrays, {});
  } else {
    std::ignore = operand_of(*arrays);
  }
}

ClassicPlan::ClassicPlan(const ClassicProblem& problem, ClassicArrays arrays)
    : is_sinft_(problem.routine == Routine::sinft), arrays_(std::move(arrays)) {
  const std::int64_t n = problem.shape[0];
  if (problem.routine == Routine::twofft) {
    const Variant variant{"twofft", [problem, n](const Limits& limits, std::size_t /*workspace_limit*/) {
                            return make_two_real_schedule(problem.precision, n, problem.batch, problem.isign,
                                                          limits);
                          }};
    two_reals_.emplace(std::vector{variant}, bytes_of(arrays_.items(), problem.precision), Options{});
  } else if (is_sinft_ && n == 1) {
    transform_.emplace(std::vector<Transform>(), 0).prepare({}, {});
  } else {
    const Footprint array =
        is_sinft_ ? Footprint({problem.batch, n - 1}, {n, 1}, 1, "batch") : arrays_.items();
    transform_.emplace(std::vector{transform_of(problem, array)}, 0).prepare({{0, Aliasing::in_place}}, {});
    if (!is_sinft_ && !executor().sees_devices()) direct_ = &transform_->direct_path(0);
  }
}

void ClassicPlan::run_checked(const Data* arrays, Stream stream) const {
  if (two_reals_) return two_reals_->run(0, arrays_.call_of(arrays, stream));
  const Operand data = arrays_.operand_of(*arrays);
  if (is_sinft_) return run_sinft(data, stream);
  transform_->run(0, {{data.zero}, {data.zero}, stream});
}

/// A DST-I of all but the first value of each item, which becomes 0.
void ClassicPlan::run_sinft(const Operand& data, Stream stream) const {
  const auto rows = static_cast<std::size_t>(arrays_.items().shape[0]);
  const auto n = static_cast<std::size_t>(arrays_.items().shape[1]);
  const auto bytes = static_cast<std::size_t>(data.real_size);
  const gpu::MemoryLocation location =
      executor().sees_devices() ? gpu::locate(data.zero) : gpu::MemoryLocation{};
  if (n > 1) {
    const Data rest{data.zero + bytes};
    transform_->run(0, rest, rest, stream, {});
  } else if (location.space == gpu::MemorySpace::host) {
    gpu::wait_for_host_data(location, stream);
  }
  if (location.space != gpu::MemorySpace::host)
    return gpu::clear_rows(location, data.zero, n * bytes, bytes, rows, stream);
  for (std::size_t row = 0; row < rows; ++row) std::memset(data.zero + row * n * bytes, 0, bytes);
}

}  // namespace qw::detail
