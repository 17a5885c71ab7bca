// Copies and fills; runtime/copies.hpp says when each returns.
#include "runtime/allocator.hpp"
#include "runtime/copies.hpp"
#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"

namespace qw::sim {
namespace {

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

}  // namespace qw::sim
