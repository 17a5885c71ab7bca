// Copies and fills, which return as early as CUDA's rules allow:
//
//   from -> to           cudaMemcpy                          cudaMemcpyAsync
//   pageable -> device   waits, stages, arrives later        stages, arrives later
//   any -> pageable      complete on return                  complete on return
//   device -> device     deferred                            deferred
//   otherwise            complete on return                  deferred
#include "runtime/allocator.hpp"
#include "runtime/capture.hpp"
#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"

using namespace qw::sim;

namespace {

enum class Place : std::uint8_t { pageable, pinned, managed, device };

struct Rows {
  std::uint64_t address;
  std::uint64_t pitch;
};

struct Region {
  std::uint64_t width;
  std::uint64_t height;
};

// A copy without a stream is one of the calls that are not named Async.
struct Order {
  cudaStream_t stream = nullptr;
  bool is_async = false;
};

Place locate(Rows rows, Region region) {
  if (region.height > 1 && rows.pitch < region.width) {
    fail(cudaErrorInvalidPitchValue, "a pitch of %lu is less than the width of %lu", rows.pitch,
         region.width);
  }
  require(rows.address != 0, "a pointer is null");
  const Allocation* allocation = memory().find(rows.address);
  if (allocation == nullptr && !memory().is_device_address(rows.address)) return Place::pageable;
  const std::uint64_t span = (region.height - 1) * rows.pitch + region.width;
  if (allocation == nullptr || !allocation->holds(rows.address, span)) {
    fail(cudaErrorInvalidValue, "%lu bytes do not fit at %s", span, memory().describe(rows.address).c_str());
  }
  return allocation->is_on_device() ? Place::device
         : allocation->is_on_host() ? Place::pinned
                                    : Place::managed;
}

void check_direction(cudaMemcpyKind kind, Place to, Place from) {
  if (kind == cudaMemcpyDefault) return;
  if (kind > cudaMemcpyDefault) fail(cudaErrorInvalidMemcpyDirection, "%d is not a cudaMemcpyKind", kind);
  const auto agrees = [](Place place, bool said_device) {
    return place != (said_device ? Place::pageable : Place::device);
  };
  require(agrees(to, kind == cudaMemcpyHostToDevice || kind == cudaMemcpyDeviceToDevice) &&
              agrees(from, kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyDeviceToDevice),
          "the cudaMemcpyKind contradicts where the pointers lead");
}

void copy_rows(Rows to, Rows from, Region region) {
  for (std::uint64_t row = 0; row < region.height; ++row) {
    memory().copy(to.address + row * to.pitch, from.address + row * from.pitch, region.width);
  }
}

void finish(const StreamPtr& stream, const OperationPtr& operation) {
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

void copy(Rows to, Rows from, Region region, cudaMemcpyKind kind, Order order) {
  const StreamPtr stream = stream_for(order);
  if (region.width == 0 || region.height == 0) return;
  const Place target = locate(to, region);
  const Place source = locate(from, region);
  check_direction(kind, target, source);
  constexpr const char* names[2][2] = {{"copy_h2h", "copy_h2d"}, {"copy_d2h", "copy_d2d"}};
  Work work{.name = names[source >= Place::managed][target >= Place::managed],
            .action = [=] { copy_rows(to, from, region); },
            .bytes = region.width * region.height};

  if (stream->captured.capture) {
    submit(stream, std::move(work));
  } else if (source == Place::pageable &&
             (target == Place::device || (order.is_async && target == Place::managed))) {
    if (!order.is_async) {
      for (const OperationPtr& earlier : predecessors(*stream)) finish(stream, earlier);
    }
    const std::shared_ptr<char[]> staging(new char[work.bytes]);
    copy_rows({address_of(staging.get()), region.width}, from, region);
    work.action = [=] { copy_rows(to, {address_of(staging.get()), region.width}, region); };
    submit(stream, std::move(work));
  } else {
    const OperationPtr operation = submit(stream, std::move(work));
    const bool is_deferred = order.is_async ? std::min(source, target) != Place::pageable
                                            : source == Place::device && target == Place::device;
    if (!is_deferred) finish(stream, operation);
  }
}

void copy(const void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, Order order) {
  copy({address_of(to), 0}, {address_of(from), 0}, {bytes, 1}, kind, order);
}

void fill(Rows to, int value, Region region, Order order) {
  const StreamPtr stream = stream_for(order);
  if (region.width == 0 || region.height == 0) return;
  const Place place = locate(to, region);
  require(place != Place::pageable, "the memory is pageable host memory");
  const auto fill_rows = [=] {
    for (std::uint64_t row = 0; row < region.height; ++row)
      memory().fill(to.address + row * to.pitch, value, region.width);
  };
  const OperationPtr operation =
      submit(stream, {.name = "memset", .action = fill_rows, .bytes = region.width * region.height});
  if (!order.is_async && place == Place::pinned) finish(stream, operation);
}

char* symbol_pointer(const void* handle, std::size_t offset = 0) {
  const Symbol& symbol = registry().symbol(handle);
  return pointer_to(symbol.image->variable_address(symbol.image->variable(symbol.name)) + offset);
}

}  // namespace

extern "C" {

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  return api(__func__, [&] { copy(to, from, bytes, kind, {}); });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return api(__func__, [&] { copy(to, from, bytes, kind, {stream, true}); });
}

cudaError_t cudaMemcpy2D(void* to, std::size_t to_pitch, const void* from, std::size_t from_pitch,
                         std::size_t width, std::size_t height, cudaMemcpyKind kind) {
  return api(__func__, [&] {
    copy({address_of(to), to_pitch}, {address_of(from), from_pitch}, {width, height}, kind, {});
  });
}

cudaError_t cudaMemcpy2DAsync(void* to, std::size_t to_pitch, const void* from, std::size_t from_pitch,
                              std::size_t width, std::size_t height, cudaMemcpyKind kind,
                              cudaStream_t stream) {
  return api(__func__, [&] {
    copy({address_of(to), to_pitch}, {address_of(from), from_pitch}, {width, height}, kind, {stream, true});
  });
}

cudaError_t cudaMemcpyPeerAsync(void* to, int to_device, const void* from, int from_device, std::size_t bytes,
                                cudaStream_t stream) {
  return api(__func__, [&] {
    checked_device(to_device);
    checked_device(from_device);
    copy(to, from, bytes, cudaMemcpyDeviceToDevice, {stream, true});
  });
}

// It is ordered against all work on both devices.
cudaError_t cudaMemcpyPeer(void* to, int to_device, const void* from, int from_device, std::size_t bytes) {
  return api(__func__, [&] {
    drain(checked_device(to_device));
    drain(checked_device(from_device));
    copy(to, from, bytes, cudaMemcpyDeviceToDevice, {});
    drain(this_thread().device);
  });
}

cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, std::size_t bytes, std::size_t offset,
                               cudaMemcpyKind kind) {
  return api(__func__, [&] { copy(symbol_pointer(symbol, offset), from, bytes, kind, {}); });
}

cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, std::size_t bytes,
                                    std::size_t offset, cudaMemcpyKind kind, cudaStream_t stream) {
  return api(__func__, [&] { copy(symbol_pointer(symbol, offset), from, bytes, kind, {stream, true}); });
}

cudaError_t cudaMemcpyFromSymbol(void* to, const void* symbol, std::size_t bytes, std::size_t offset,
                                 cudaMemcpyKind kind) {
  return api(__func__, [&] { copy(to, symbol_pointer(symbol, offset), bytes, kind, {}); });
}

cudaError_t cudaMemcpyFromSymbolAsync(void* to, const void* symbol, std::size_t bytes, std::size_t offset,
                                      cudaMemcpyKind kind, cudaStream_t stream) {
  return api(__func__, [&] { copy(to, symbol_pointer(symbol, offset), bytes, kind, {stream, true}); });
}

cudaError_t cudaGetSymbolAddress(void** pointer, const void* symbol) {
  return api(__func__, [&] { output(pointer) = symbol_pointer(symbol); });
}

cudaError_t cudaGetSymbolSize(std::size_t* bytes, const void* symbol) {
  return api(__func__, [&] { output(bytes) = allocation_starting_at(symbol_pointer(symbol)).size; });
}

cudaError_t cudaMemset(void* to, int value, std::size_t bytes) {
  return api(__func__, [&] { fill({address_of(to), 0}, value, {bytes, 1}, {}); });
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  return api(__func__, [&] { fill({address_of(to), 0}, value, {bytes, 1}, {stream, true}); });
}

cudaError_t cudaMemset2D(void* to, std::size_t pitch, int value, std::size_t width, std::size_t height) {
  return api(__func__, [&] { fill({address_of(to), pitch}, value, {width, height}, {}); });
}

cudaError_t cudaMemset2DAsync(void* to, std::size_t pitch, int value, std::size_t width, std::size_t height,
                              cudaStream_t stream) {
  return api(__func__, [&] { fill({address_of(to), pitch}, value, {width, height}, {stream, true}); });
}

}  // extern "C"
