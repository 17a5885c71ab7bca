#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/layout.hpp"
#include "tests/support/memory.hpp"

namespace qw::test {

/// An allocation that notices stray writes. Every real that holds no value, in a gap or in a margin at either
/// end, is a NaN with a payload of its own, so a stray read spoils the result too.
class GuardedArray {
 public:
  GuardedArray(Space space, Precision precision, std::int64_t reals, std::string name);

  /// The address of real number `offset`.
  [[nodiscard]] void* at(std::int64_t offset) const;

  /// Stores values in an array whose lowest address is at `offset`.
  void put(const Layout& layout, std::int64_t offset, const Values& values);
  void upload() const;

  void download();
  /// The downloaded values of an array, which are thereby allowed to have changed.
  Values take(const Layout& layout, std::int64_t offset);
  /// Throws if the download differs from the upload in any real that was not taken.
  void check_the_rest() const;

 private:
  [[nodiscard]] std::size_t byte_of(std::int64_t offset) const;

  std::size_t real_bytes_;
  std::int64_t margin_;
  std::string name_;
  std::vector<std::byte> expected_;
  std::vector<std::byte> found_;
  GuardedMemory memory_;
};

}  // namespace qw::test
