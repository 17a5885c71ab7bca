#pragma once

#include <cstddef>
#include <cstdint>

namespace qw::test {

enum class Space : std::uint8_t { host, device };

/// Bytes that start at a multiple of 64, on the host or on the current GPU. On the host they end within 64
/// bytes of a page that cannot be touched, and pages that are never used cost nothing.
class GuardedMemory {
 public:
  GuardedMemory(Space space, std::size_t bytes);
  GuardedMemory(const GuardedMemory&) = delete;
  GuardedMemory& operator=(const GuardedMemory&) = delete;
  ~GuardedMemory();

  [[nodiscard]] std::byte* data() const { return data_; }

  /// On a GPU both wait for the work of the default stream, and throw if any of it failed.
  void write(std::size_t offset, const void* source, std::size_t bytes) const;
  void read(std::size_t offset, void* destination, std::size_t bytes) const;

 private:
  void copy(void* destination, const void* source, std::size_t bytes) const;

  Space space_;
  std::byte* data_ = nullptr;
  std::byte* pages_ = nullptr;
  std::size_t page_bytes_ = 0;
};

}  // namespace qw::test
