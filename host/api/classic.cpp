// Each classic routine is one of the planner's transforms, with its own sign and scale.
#include <quarterwave/classic.hpp>

#include <algorithm>
#include <array>
#include <cstring>

#include "host/dispatch/executor.hpp"
#include "host/dispatch/plan_cache.hpp"
#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

using Shape = std::vector<std::int64_t>;

struct Request {
  Routine routine;
  Precision precision;
  Shape shape;
  int isign;
  std::int64_t batch;
  Backend steering;

  [[nodiscard]] PlanCacheBase::Key key() const {
    PlanCacheBase::Key key;
    key.reserve(shape.size() + 5);
    key = {static_cast<int>(routine), static_cast<int>(precision), isign, batch, static_cast<int>(steering)};
    for (const std::int64_t n : shape) key.push_back(n);
    return key;
  }
};

void check(const Request& request) {
  if (request.isign != 1 && request.isign != -1) refuse("isign must be +1 or -1, got ", request.isign);
  if (request.batch < 0) refuse("batch cannot be negative, got ", request.batch);
  if (request.shape.empty() || request.shape.size() > max_rank) {
    refuse("the shape must have 1 to ", max_rank, " lengths, got ", request.shape.size());
  }
  for (const std::int64_t n : request.shape) {
    if (n < 1) refuse("a length must be at least 1, got ", n);
    if (n == std::numeric_limits<std::int64_t>::max()) refuse("the length ", n, " overflows");
    if (request.routine == Routine::realft && n % 2 != 0) refuse("realft needs an even length, got ", n);
  }
}

Footprint items(const Request& request, int width) {
  Shape shape{request.batch};
  shape.insert(shape.end(), request.shape.begin(), request.shape.end());
  if (request.routine == Routine::cosft1) ++shape.back();
  return {shape, {}, width, "batch"};
}

Operation operation_of(const Request& request) {
  switch (request.routine) {
    case Routine::realft: return request.isign > 0 ? Operation::real_to_packed : Operation::packed_to_real;
    case Routine::sinft: return Operation::dst1;
    case Routine::cosft1: return Operation::dct1;
    case Routine::cosft2: return request.isign > 0 ? Operation::dct2 : Operation::dct3;
    default: return Operation::dft;
  }
}

Variant variant_of(const Request& request, const Footprint& array) {
  if (request.routine == Routine::twofft) {
    return {"twofft", [request](const Limits& limits, std::size_t /*workspace_limit*/) {
              return make_two_real_schedule(request.precision, request.shape[0], request.batch, request.isign,
                                            limits);
            }};
  }
  Transform transform;
  transform.precision = request.precision;
  transform.input = transform.output = array.width == 2 ? Storage::interleaved : Storage::real;
  transform.sign = request.isign;
  const Operation operation = operation_of(request);
  transform.scale = operation == Operation::dft || operation == Operation::real_to_packed ? 1 : 0.5;
  transform.batch = {{array.shape[0], array.strides[0], array.strides[0]}};
  for (std::size_t i = 1; i < array.shape.size(); ++i) {
    transform.axes.push_back(
        {static_cast<int>(i - 1), operation, array.shape[i], array.strides[i], array.strides[i]});
  }
  return {"in place", [transform](const Limits& limits, std::size_t workspace_limit) {
            return make_schedule(transform, Placement::in_place, limits, workspace_limit);
          }};
}

constinit const PlanCache<Executor> classic_cache(16);

std::shared_ptr<const Executor> plan_for(const Request& request, const Footprint& array) {
  return classic_cache.get(request.key(), [&] {
    const std::size_t bytes =
        static_cast<std::size_t>(array.elements * array.width) * real_bytes(request.precision);
    return std::make_shared<const Executor>(std::vector{variant_of(request, array)}, bytes, Options{});
  });
}

void run_in_place(const Request& request, const Operand& data, Stream stream) {
  plan_for(request, *data.footprint)->run(0, {{data, {}, data, {}}, stream, {}});
}

/// A DST-I of all but the first value of each item, which becomes 0.
void run_sinft(const Request& request, const Operand& data, Stream stream) {
  const std::int64_t n = request.shape[0];
  const gpu::Location location = gpu::locate_if_any(data.zero);
  if (n > 1) {
    const Footprint rest({request.batch, n - 1}, {n, 1}, 1, "batch");
    run_in_place(request, Operand({data.zero + data.real_size}, rest, request.precision, data.name), stream);
  } else if (location.space == gpu::Space::host) {
    gpu::wait_for_host_data(location, stream);
  }
  const std::size_t bytes = real_bytes(request.precision);
  const std::size_t pitch = static_cast<std::size_t>(n) * bytes;
  const auto rows = static_cast<std::size_t>(request.batch);
  if (location.space != gpu::Space::host)
    return gpu::clear_rows(location, data.zero, pitch, bytes, rows, stream);
  for (std::size_t row = 0; row < rows; ++row) std::memset(data.zero + row * pitch, 0, bytes);
}

void run_twofft(const Request& request, const Data* arrays, Stream stream) {
  const Footprint reals = items(request, 1);
  const Footprint spectra = items(request, 2);
  constexpr std::array names{"first real array", "second real array", "first spectrum", "second spectrum"};
  Call call{{}, stream, {}};
  for (std::size_t i = 0; i < Call::first_extra; ++i) {
    const std::size_t role = request.isign > 0 ? i : i ^ Call::first_output;
    call.operands.at(i) =
        Operand(arrays[i], role < Call::first_output ? reals : spectra, request.precision, names.at(role));
    for (std::size_t other = 0; i >= Call::first_output && other < i; ++other)
      require_apart(call.operands.at(other), call.operands.at(i));
  }
  plan_for(request, spectra)->run(0, call);
}

}  // namespace

void run_classic(Routine routine, bool is_double, std::initializer_list<Data> arrays, const Shape& shape,
                 int isign, std::int64_t batch, Stream stream) {
  const Request request{
      routine, is_double ? Precision::f64 : Precision::f32, shape, isign, batch, backend_from_environment()};
  check(request);
  if (batch == 0) return;
  if (routine == Routine::twofft) return run_twofft(request, arrays.begin(), stream);
  const Footprint array = items(request, routine == Routine::fourn ? 2 : 1);
  const Operand data(*arrays.begin(), array, request.precision, "data");
  if (routine == Routine::sinft) return run_sinft(request, data, stream);
  run_in_place(request, data, stream);
}

}  // namespace qw::detail

void qw::classic::clear_cache() { detail::classic_cache.clear(); }
