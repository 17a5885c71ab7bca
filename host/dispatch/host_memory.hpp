// The host's memory, and how much of it the library keeps between calls.
#pragma once

#include <cstddef>
#include <new>
#include <stdexcept>

#include "host/support/text.hpp"

namespace qw::detail {

/// Physical memory and swap, in bytes.
std::size_t host_memory();

/// The most that cached plans and idle workspace hold together, beyond the newest plan and the workspace that
/// was last used: the variable QW_CACHE_BYTES, or else 256 MiB.
std::size_t cache_budget();

/// The share of that which is for the tables of plans. The rest is for idle workspace.
inline std::size_t table_budget() { return cache_budget() / 4 * 3; }

/// Throws OutOfMemory if `what` would take more bytes than `memory`.
void require_room(std::size_t bytes, std::size_t memory, const char* what);

[[noreturn, gnu::cold]] void throw_no_host_memory();

/// Runs `body`, and reports the standard library's failures to allocate as our own.
template <class Body>
void allocating(const Body& body) {
  try {
    body();
  } catch (const std::bad_alloc&) {
    throw_no_host_memory();
  } catch (const std::length_error& error) {
    throw OutOfMemory(join("the transform is too large: ", error.what()));
  }
}

struct ScratchBlock;

/// A plan's claim on the workspace of runs on the CPU. Fresh pages cost about as much as a pass, so idle
/// blocks are kept for any plan to use, until the budget is spent or the plan that used them last goes.
class HostScratch {
 public:
  class Lease {
   public:
    Lease(const HostScratch& owner, std::size_t bytes);
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    Lease(Lease&&) = delete;
    Lease& operator=(Lease&&) = delete;
    ~Lease();

    [[nodiscard]] void* data() const;

   private:
    const HostScratch& owner_;
    ScratchBlock* block_;
  };

  HostScratch();
  HostScratch(const HostScratch&) = delete;
  HostScratch& operator=(const HostScratch&) = delete;
  HostScratch(HostScratch&&) = delete;
  HostScratch& operator=(HostScratch&&) = delete;
  ~HostScratch();

 private:
  std::size_t most_idle_;  // bytes
};

}  // namespace qw::detail
