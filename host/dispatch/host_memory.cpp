#include "host/dispatch/host_memory.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/sysinfo.h>
#endif

#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <new>
#include <string_view>
#include <utility>

#include "host/support/text.hpp"

namespace qw::detail {

/// The header of a workspace. Its size keeps what follows aligned for any vector.
struct alignas(128) ScratchBlock {
  std::size_t bytes = 0;
  const HostScratch* last_user = nullptr;
  ScratchBlock* next = nullptr;
};

namespace {

constexpr std::align_val_t block_alignment{alignof(ScratchBlock)};

ScratchBlock* allocate_block(std::size_t bytes) {
  void* block = ::operator new(sizeof(ScratchBlock) + bytes, block_alignment, std::nothrow);
  if (block == nullptr) return nullptr;
#ifdef MADV_HUGEPAGE
  // Passes cross a workspace with long strides, and would miss the TLB on every row.
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block) % huge_page;
  if (bytes >= 2 * huge_page)
    madvise(static_cast<std::byte*>(block) + skipped, (bytes - skipped) / huge_page * huge_page,
            MADV_HUGEPAGE);
#endif
  return new (block) ScratchBlock{bytes};
}

/// Neither has a destructor, so the destructors of static plans can use them.
std::mutex idle_mutex;
ScratchBlock* idle_blocks = nullptr;  // the most recently used first

/// A fork waits for the lock, so that the child finds the list whole.
std::unique_lock<std::mutex> lock_idle_blocks() {
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { idle_mutex.lock(); }, [] { idle_mutex.unlock(); }, [] { idle_mutex.unlock(); });
  return std::unique_lock(idle_mutex);
}

/// Asks about each idle block in order, and frees the unwanted ones once the lock is let go.
template <class Predicate>
void free_idle_blocks(std::unique_lock<std::mutex> lock, Predicate is_unwanted) {
  ScratchBlock* unwanted = nullptr;
  for (ScratchBlock** link = &idle_blocks; *link != nullptr;) {
    ScratchBlock* block = *link;
    if (is_unwanted(*block)) {
      *link = std::exchange(block->next, unwanted);
      unwanted = block;
    } else {
      link = &block->next;
    }
  }
  lock.unlock();
  while (unwanted != nullptr) ::operator delete(std::exchange(unwanted, unwanted->next), block_alignment);
}

/// The smallest idle block that is large enough, unless it is more than twice as large. Or else null.
ScratchBlock* take_idle_block(std::size_t bytes) {
  const auto lock = lock_idle_blocks();
  ScratchBlock** best = nullptr;
  for (ScratchBlock** link = &idle_blocks; *link != nullptr; link = &(*link)->next) {
    const std::size_t size = (*link)->bytes;
    if (size >= bytes && size / 2 <= bytes && (best == nullptr || size < (*best)->bytes)) best = link;
  }
  return best == nullptr ? nullptr : std::exchange(*best, (*best)->next);
}

}  // namespace

std::size_t host_memory() {
#ifdef __linux__
  struct sysinfo memory{};
  if (sysinfo(&memory) == 0) return (std::size_t{memory.totalram} + memory.totalswap) * memory.mem_unit;
#endif
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

std::size_t cache_budget() {
  const char* given =
      std::getenv("QW_CACHE_BYTES");  // NOLINT(concurrency-mt-unsafe): the library never sets one
  const std::string_view value = given == nullptr ? "" : given;
  std::size_t bytes = std::size_t{256} << 20;
  if (value.empty()) return bytes;
  const auto [end, error] = std::from_chars(given, given + value.size(), bytes);
  if (error != std::errc() || *end != '\0')
    refuse("QW_CACHE_BYTES must be a whole number, got '", value, "'");
  return bytes;
}

void require_room(std::size_t bytes, std::size_t memory, const char* what) {
  if (bytes > memory)
    throw OutOfMemory(join(what, " would take ", bytes, " bytes, and there are ", memory, " in all"));
}

void throw_no_host_memory() { throw OutOfMemory("the host has no memory left for this transform"); }

HostScratch::Lease::Lease(const HostScratch& owner, std::size_t bytes)
    : owner_(owner), block_(take_idle_block(bytes)) {
  if (block_ != nullptr) return;
  // The new block will serve wherever a slightly smaller one did.
  free_idle_blocks(lock_idle_blocks(), [&](const ScratchBlock& block) {
    return block.bytes < bytes && block.bytes >= bytes / 2;
  });
  block_ = allocate_block(bytes);
  if (block_ != nullptr) return;
  free_idle_blocks(lock_idle_blocks(), [](const ScratchBlock& /*block*/) { return true; });
  block_ = allocate_block(bytes);
  if (block_ == nullptr)
    throw OutOfMemory(join("cannot allocate a workspace of ", bytes, " bytes on the host"));
}

HostScratch::Lease::~Lease() {
  auto lock = lock_idle_blocks();
  block_->last_user = &owner_;
  block_->next = std::exchange(idle_blocks, block_);
  std::size_t room = owner_.most_idle_;
  free_idle_blocks(std::move(lock), [&](const ScratchBlock& block) {
    if (&block == block_) return false;
    if (block.bytes > room) return true;
    room -= block.bytes;
    return false;
  });
}

void* HostScratch::Lease::data() const { return block_ + 1; }

HostScratch::HostScratch() : most_idle_(cache_budget() - table_budget()) {}

HostScratch::~HostScratch() {
  free_idle_blocks(lock_idle_blocks(), [this](const ScratchBlock& block) { return block.last_user == this; });
}

}  // namespace qw::detail
