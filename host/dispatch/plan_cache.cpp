#include "host/dispatch/plan_cache.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>

namespace qw::detail {
namespace {

struct CacheEntry {
  const PlanCacheBase* cache;
  PlanCacheBase::Key key;
  std::shared_ptr<const void> plan;
  const Executor* executor;
};

/// The entries of every cache, the most recently used first.
struct CacheEntries {
  std::mutex mutex;
  std::list<CacheEntry> list;

  /// Moves an entry to the front, if it exists.
  bool promote(const PlanCacheBase* cache, const PlanCacheBase::Key& key) {
    const auto found = std::ranges::find_if(
        list, [&](const CacheEntry& entry) { return entry.cache == cache && entry.key == key; });
    if (found == list.end()) return false;
    list.splice(list.begin(), list, found);
    return true;
  }

  /// Asks about each entry in order, and moves the unwanted ones to another list.
  template <class Predicate>
  void evict(std::list<CacheEntry>& evicted, Predicate is_unwanted) {
    for (auto next = list.begin(); next != list.end();) {
      const auto entry = next++;
      if (is_unwanted(*entry)) evicted.splice(evicted.end(), list, entry);
    }
  }
};

std::atomic<CacheEntries*> current_entries{nullptr};

/// They are never destroyed. In the child of a fork the lock may be held, so it starts afresh.
CacheEntries& cache_entries() {
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { current_entries = nullptr; });
  CacheEntries* existing = current_entries;
  if (existing != nullptr) return *existing;
  auto made = std::make_unique<CacheEntries>();
  return current_entries.compare_exchange_strong(existing, made.get()) ? *made.release() : *existing;
}

}  // namespace

PlanCacheBase::Stored PlanCacheBase::find(const Key& key) const {
  CacheEntries& entries = cache_entries();
  const std::lock_guard lock(entries.mutex);
  return entries.promote(this, key) ? entries.list.front().plan : nullptr;
}

PlanCacheBase::Stored PlanCacheBase::insert(const Key& key, const Stored& plan,
                                            const Executor& executor) const {
  std::size_t room = table_budget();
  std::list<CacheEntry> evicted;
  CacheEntries& entries = cache_entries();
  const std::lock_guard lock(entries.mutex);
  if (entries.promote(this, key)) return entries.list.front().plan;
  entries.list.push_front({this, key, plan, &executor});
  std::size_t count = 0;
  entries.evict(evicted, [&](const CacheEntry& entry) {
    const std::size_t bytes = entry.plan == plan ? 0 : entry.executor->table_bytes();
    if (bytes > room || (entry.cache == this && ++count > most_plans_)) return true;
    room -= bytes;
    return false;
  });
  return plan;
}

std::vector<PlanCacheBase::Stored> PlanCacheBase::stored() const {
  std::vector<Stored> all;
  CacheEntries& entries = cache_entries();
  const std::lock_guard lock(entries.mutex);
  for (const CacheEntry& entry : entries.list) {
    if (entry.cache == this) all.push_back(entry.plan);
  }
  return all;
}

void PlanCacheBase::clear() const {
  std::list<CacheEntry> evicted;
  CacheEntries& entries = cache_entries();
  const std::lock_guard lock(entries.mutex);
  entries.evict(evicted, [this](const CacheEntry& entry) { return entry.cache == this; });
}

}  // namespace qw::detail
