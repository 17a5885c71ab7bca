#pragma once

#include <algorithm>
#include <cstddef>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

namespace qw::detail {

/// The most recently used plans, within a number and a total size. Plans are made and destroyed outside the
/// lock, since either may wait for a GPU.
template <class Key, class Value>
class PlanCache {
 public:
  explicit PlanCache(std::size_t most_plans) : most_plans_(most_plans) {}

  /// `make()` returns a shared pointer to a value that has a workspace_size().
  template <class Make>
  std::shared_ptr<const Value> get(const Key& key, const Make& make) {
    {
      const std::lock_guard lock(mutex_);
      if (promote(key)) return entries_.front().value;
    }
    std::shared_ptr<const Value> made = make();
    std::list<Entry> evicted;
    const std::lock_guard lock(mutex_);
    if (promote(key)) return entries_.front().value;  // another thread was quicker
    entries_.push_front({key, made});
    auto last = entries_.begin();
    for (std::size_t count = 0, total = 0; last != entries_.end() && count < most_plans_; ++last, ++count) {
      if (count > 0) total += last->value->workspace_size();
      if (total > most_bytes) break;
    }
    evicted.splice(evicted.end(), entries_, last, entries_.end());
    return made;
  }

  /// The most recently used first.
  [[nodiscard]] std::vector<std::shared_ptr<const Value>> values() const {
    std::vector<std::shared_ptr<const Value>> all;
    const std::lock_guard lock(mutex_);
    for (const Entry& entry : entries_) all.push_back(entry.value);
    return all;
  }

  void clear() {
    std::list<Entry> evicted;
    const std::lock_guard lock(mutex_);
    evicted.swap(entries_);
  }

 private:
  /// Of workspace, apart from the newest plan's. The tables of a long line are in proportion to it.
  static constexpr std::size_t most_bytes = std::size_t{256} << 20;

  struct Entry {
    Key key;
    std::shared_ptr<const Value> value;
  };

  bool promote(const Key& key) {
    const auto entry = std::ranges::find(entries_, key, &Entry::key);
    if (entry == entries_.end()) return false;
    entries_.splice(entries_.begin(), entries_, entry);
    return true;
  }

  std::size_t most_plans_;
  mutable std::mutex mutex_;
  std::list<Entry> entries_;
};

}  // namespace qw::detail
