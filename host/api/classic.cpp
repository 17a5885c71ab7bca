// From a call of a classic routine to its plan: among the calling thread's own, or else in the shared cache.
#include <quarterwave/classic.hpp>

#include <array>
#include <memory>
#include <utility>

#include "host/api/classic_plan.hpp"
#include "host/dispatch/plan_cache.hpp"

namespace qw::detail {
namespace {

/// A problem of rank 1 to 3 in a few words. That of no problem is all zeros.
struct ShortKey {
  static constexpr std::size_t most_rank = 3;

  ShortKey() = default;
  ShortKey(Routine routine, bool is_double, const std::int64_t* shape, std::size_t rank, int isign,
           std::int64_t items)
      : first(shape[0]),
        choices(std::uint64_t{static_cast<std::uint32_t>(isign)} << 32 | rank << 16 |
                static_cast<std::uint64_t>(routine) << 1 | (is_double ? 1 : 0)),
        batch(items),
        second(rank > 1 ? shape[1] : 0),
        third(rank > 2 ? shape[2] : 0) {}

  static bool holds(std::size_t rank) { return rank >= 1 && rank <= most_rank; }
  bool operator==(const ShortKey&) const = default;

  std::int64_t first = 0;
  std::uint64_t choices = 0;
  std::int64_t batch = 0;
  std::int64_t second = 0;
  std::int64_t third = 0;
};

/// A thread's last few small plans, which it finds with no lock. It shares their ownership, so the cache may
/// drop them at any time. Only a process that sees no GPU has any, so they hold no device memory, and
/// QW_BACKEND makes no difference to them.
class RecentPlans {
 public:
  [[nodiscard]] const ClassicPlan* find(const ShortKey& key) const {
    for (const Entry& entry : entries_) {
      if (entry.key == key) return entry.plan.get();
    }
    return nullptr;
  }

  /// This thread's, or null.
  static const RecentPlans* of_thread() { return current; }

  static void remember(const ShortKey& key, const std::shared_ptr<const ClassicPlan>& plan) {
    if (has_ended || plan->executor().sees_devices() || plan->executor().table_bytes() > most_table_bytes)
      return;
    thread_local Owner owner;
    if (current == nullptr) current = new RecentPlans;
    current->entries_.at(current->added_++ % current->entries_.size()) = {key, plan};
  }

  static void forget() { delete std::exchange(current, nullptr); }

 private:
  struct Entry {
    ShortKey key;
    std::shared_ptr<const ClassicPlan> plan;
  };

  /// Destructors that run after this one may still call the routines.
  struct Owner {
    Owner() = default;
    Owner(const Owner&) = delete;
    Owner& operator=(const Owner&) = delete;
    Owner(Owner&&) = delete;
    Owner& operator=(Owner&&) = delete;
    ~Owner() {
      has_ended = true;
      forget();
    }
  };

  /// A larger plan runs for so long that the shared cache's lock does not show.
  static constexpr std::size_t most_table_bytes = std::size_t{256} << 10;

  static inline thread_local RecentPlans* current = nullptr;
  static inline thread_local bool has_ended = false;

  std::array<Entry, 8> entries_;
  std::size_t added_ = 0;
};

constinit const PlanCache<ClassicPlan> classic_cache(16);

[[gnu::noinline]] void run_from_cache(const ClassicProblem& problem, const Data* arrays, Stream stream) {
  const Backend steering = backend_from_environment();
  problem.check();
  if (problem.batch == 0) return;
  PlanCacheBase::Key key{static_cast<int>(problem.routine), static_cast<int>(problem.precision),
                         problem.isign, problem.batch, static_cast<int>(steering)};
  for (const std::int64_t n : problem.shape) key.push_back(n);
  const std::shared_ptr<const ClassicPlan> plan = classic_cache.get(key, [&] {
    ClassicArrays layout(problem);
    layout.check(arrays);  // before planning, which may take long
    return std::make_shared<const ClassicPlan>(problem, std::move(layout));
  });
  if (const std::size_t rank = problem.shape.size(); ShortKey::holds(rank)) {
    RecentPlans::remember({problem.routine, problem.precision == Precision::f64, problem.shape.data(), rank,
                           problem.isign, problem.batch},
                          plan);
  }
  plan->run(arrays, stream);
}

}  // namespace

void run_classic(Routine routine, bool is_double, const Data* arrays, const std::int64_t* shape,
                 std::size_t rank, int isign, std::int64_t batch, Stream stream) {
  if (const RecentPlans* recent = RecentPlans::of_thread(); recent != nullptr && ShortKey::holds(rank)) {
    if (const ClassicPlan* plan = recent->find({routine, is_double, shape, rank, isign, batch}))
      return plan->run(arrays, stream);
  }
  run_from_cache({routine, precision_of(is_double), {shape, shape + rank}, isign, batch}, arrays, stream);
}

void run_classic(Routine routine, bool is_double, std::initializer_list<Data> arrays,
                 const std::vector<std::int64_t>& shape, int isign, std::int64_t batch, Stream stream) {
  run_classic(routine, is_double, arrays.begin(), shape.data(), shape.size(), isign, batch, stream);
}

}  // namespace qw::detail

void qw::classic::clear_cache() {
  detail::RecentPlans::forget();
  detail::classic_cache.clear();
}
