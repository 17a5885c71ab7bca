#pragma once

#include <atomic>
#include <cstddef>

namespace qw::detail {

/// Physical memory and swap, in bytes.
std::size_t host_memory();

/// The workspace of a plan's runs on the CPU. One block is kept from run to run, since fresh pages cost about
/// as much as a pass; a run that finds it taken allocates its own.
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
    void* block_;
  };

  HostScratch() = default;
  HostScratch(const HostScratch&) = delete;
  HostScratch& operator=(const HostScratch&) = delete;
  HostScratch(HostScratch&&) = delete;
  HostScratch& operator=(HostScratch&&) = delete;
  ~HostScratch();

 private:
  mutable std::atomic<void*> spare_{nullptr};
};

}  // namespace qw::detail
