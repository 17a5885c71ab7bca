// Arrays that own host, pinned, device or managed memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <quarterwave/errors.hpp>

namespace qw {

enum class Memory : std::uint8_t { host, pinned, device, managed };

namespace detail {

QW_API void* allocate_buffer(Memory memory, std::size_t count, std::size_t element_bytes, int device);
QW_API void free_buffer(Memory memory, void* data) noexcept;

}  // namespace detail

/// Uninitialised elements, aligned to 256 bytes. It can be the data or the workspace of any call.
/// Freeing any but host memory waits for the device's work.
template <class T>
class Buffer {
  static_assert(std::is_trivially_destructible_v<T>, "a buffer neither constructs nor destroys its elements");

 public:
  Buffer() = default;

  /// `device` is where device memory goes; -1 means the current one.
  Buffer(std::size_t size, Memory memory, int device = -1)
      : data_(static_cast<T*>(detail::allocate_buffer(memory, size, sizeof(T), device))),
        size_(size),
        memory_(memory) {}

  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;

  Buffer(Buffer&& other) noexcept { swap(other); }

  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }

  ~Buffer() { detail::free_buffer(memory_, data_); }

  [[nodiscard]] T* data() noexcept { return data_; }
  [[nodiscard]] const T* data() const noexcept { return data_; }
  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] Memory memory() const noexcept { return memory_; }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(memory_, other.memory_);
  }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
  Memory memory_ = Memory::host;
};

}  // namespace qw
