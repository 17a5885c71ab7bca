#include "runtime/copies.hpp"

#include "runtime/allocator.hpp"
#include "runtime/capture.hpp"

namespace qw::sim {
namespace {

enum class MemoryPlace : std::uint8_t { pageable, pinned, managed, device };

MemoryPlace locate(PitchedRows rows, CopyRegion region) {
  if (region.height > 1 && rows.pitch < region.width) {
    fail(cudaErrorInvalidPitchValue, "a pitch of %lu is less than the width of %lu", rows.pitch,
         region.width);
  }
  require(rows.address != 0, "a pointer is null");
  const Allocation* allocation = memory().find(rows.address);
  if (allocation == nullptr && !memory().is_device_address(rows.address)) return MemoryPlace::pageable;
  const std::uint64_t span = (region.height - 1) * rows.pitch + region.width;
  if (allocation == nullptr || !allocation->holds(rows.address, span)) {
    fail(cudaErrorInvalidValue, "%lu bytes do not fit at %s", span, memory().describe(rows.address).c_str());
  }
  return allocation->is_on_device() ? MemoryPlace::device
         : allocation->is_on_host() ? MemoryPlace::pinned
                                    : MemoryPlace::managed;
}

void check_direction(cudaMemcpyKind kind, MemoryPlace to, MemoryPlace from) {
  if (kind == cudaMemcpyDefault) return;
  if (kind > cudaMemcpyDefault) fail(cudaErrorInvalidMemcpyDirection, "%d is not a cudaMemcpyKind", kind);
  const auto agrees = [](MemoryPlace place, bool said_device) {
    return place != (said_device ? MemoryPlace::pageable : MemoryPlace::device);
  };
  require(agrees(to, kind == cudaMemcpyHostToDevice || kind == cudaMemcpyDeviceToDevice) &&
              agrees(from, kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyDeviceToDevice),
          "the cudaMemcpyKind contradicts where the pointers lead");
}

void copy_rows(PitchedRows to, PitchedRows from, CopyRegion region) {
  for (std::uint64_t row = 0; row < region.height; ++row) {
    memory().copy(to.address + row * to.pitch, from.address + row * from.pitch, region.width);
  }
}

void finish(const StreamPtr& stream, const StreamOperationPtr& operation) {
  complete(operation);
  check_sticky_error(stream->device);
}

StreamPtr stream_for(Order order) {
  StreamPtr stream = find_stream(order.stream);
  if (order.is_async) return stream;
  if (stream->is_legacy) check_legacy_stream_use(stream->device);
  check_not_captured(stream->captured, cudaErrorStreamCaptureUnsupported);
  check_unsafe_call();
  return stream;
}

}  // namespace

void copy(PitchedRows to, PitchedRows from, CopyRegion region, cudaMemcpyKind kind, Order order) {
  const StreamPtr stream = stream_for(order);
  if (region.width == 0 || region.height == 0) return;
  const MemoryPlace target = locate(to, region);
  const MemoryPlace source = locate(from, region);
  check_direction(kind, target, source);
  constexpr const char* names[2][2] = {{"copy_h2h", "copy_h2d"}, {"copy_d2h", "copy_d2d"}};
  StreamWork work{.name = names[source >= MemoryPlace::managed][target >= MemoryPlace::managed],
                  .action = [=] { copy_rows(to, from, region); },
                  .bytes = region.width * region.height};

  if (stream->captured.capture) {
    submit(stream, std::move(work));
  } else if (source == MemoryPlace::pageable &&
             (target == MemoryPlace::device || (order.is_async && target == MemoryPlace::managed))) {
    if (!order.is_async) {
      for (const StreamOperationPtr& earlier : predecessors(*stream)) finish(stream, earlier);
    }
    const std::shared_ptr<char[]> staging(new char[work.bytes]);
    copy_rows({address_of(staging.get()), region.width}, from, region);
    work.action = [=] { copy_rows(to, {address_of(staging.get()), region.width}, region); };
    submit(stream, std::move(work));
  } else {
    const StreamOperationPtr operation = submit(stream, std::move(work));
    const bool is_deferred = order.is_async ? std::min(source, target) != MemoryPlace::pageable &&
                                                  std::max(source, target) >= MemoryPlace::managed
                                            : source == MemoryPlace::device && target == MemoryPlace::device;
    if (!is_deferred) finish(stream, operation);
  }
}

void copy(const void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, Order order) {
  copy({address_of(to), 0}, {address_of(from), 0}, {bytes, 1}, kind, order);
}

void fill(PitchedRows to, int value, CopyRegion region, Order order) {
  const StreamPtr stream = stream_for(order);
  if (region.width == 0 || region.height == 0) return;
  const MemoryPlace place = locate(to, region);
  require(place != MemoryPlace::pageable, "the memory is pageable host memory");
  const auto fill_rows = [=] {
    for (std::uint64_t row = 0; row < region.height; ++row)
      memory().fill(to.address + row * to.pitch, value, region.width);
  };
  const StreamOperationPtr operation =
      submit(stream, {.name = "memset", .action = fill_rows, .bytes = region.width * region.height});
  if (!order.is_async && place == MemoryPlace::pinned) finish(stream, operation);
}

}  // namespace qw::sim
