// The most recently used plans. Each cache has a limit to their number, and all share table_budget().
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "host/dispatch/executor.hpp"

namespace qw::detail {

/// Plans are made and destroyed outside the lock, since either may wait for a GPU. The child of a fork finds
/// every cache empty.
class PlanCacheBase {
 public:
  using Key = std::vector<std::int64_t>;

  explicit constexpr PlanCacheBase(std::size_t most_plans) : most_plans_(most_plans) {}
  PlanCacheBase(const PlanCacheBase&) = delete;
  PlanCacheBase& operator=(const PlanCacheBase&) = delete;
  PlanCacheBase(PlanCacheBase&&) = delete;
  PlanCacheBase& operator=(PlanCacheBase&&) = delete;
  /// It leaves its plans, since CUDA may be gone by the time that a static cache is. Any other must clear().
  ~PlanCacheBase() = default;

  void clear() const;

 protected:
  using Stored = std::shared_ptr<const void>;

  [[nodiscard]] Stored find(const Key& key) const;
  /// Returns the plan, or another thread's if that was quicker.
  [[nodiscard]] Stored insert(const Key& key, const Stored& plan, const Executor& executor) const;
  [[nodiscard]] std::vector<Stored> stored() const;

 private:
  std::size_t most_plans_;
};

/// A plan has an executor().
template <class Plan>
class PlanCache : public PlanCacheBase {
 public:
  using PlanCacheBase::PlanCacheBase;

  /// `make()` returns a shared pointer to a new plan.
  template <class Make>
  std::shared_ptr<const Plan> get(const Key& key, const Make& make) const {
    Stored found = find(key);
    if (!found) {
      const std::shared_ptr<const Plan> made = make();
      found = insert(key, made, made->executor());
    }
    return std::static_pointer_cast<const Plan>(std::move(found));
  }

  /// The most recently used first.
  [[nodiscard]] std::vector<std::shared_ptr<const Plan>> plans() const {
    std::vector<std::shared_ptr<const Plan>> all;
    for (const Stored& plan : stored()) all.push_back(std::static_pointer_cast<const Plan>(plan));
    return all;
  }
};

}  // namespace qw::detail
