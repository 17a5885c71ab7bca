#include "host/cpu/program.hpp"

#include <algorithm>
#include <atomic>
#include <new>
#include <utility>
#include <variant>

#include "host/cpu/kernels/limits.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/cpu/thread_count.hpp"
#include "host/cpu/threads.hpp"
#include "host/cpu/tuning.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {

/// A task's units, which threads take a share at a time. No unit's result depends on who runs it.
template <class T>
struct SharedWork {
  const Task<T>& task;
  Operands<T> operands;
  std::size_t scratch_bytes;
  std::int64_t share;
  std::atomic<std::int64_t> next{0};

  static void work(void* context) noexcept {
    auto& self = *static_cast<SharedWork*>(context);
    T* scratch = static_cast<T*>(thread_scratch(self.scratch_bytes));
    if (scratch == nullptr) return;  // the caller has its own already
    for (std::int64_t begin = 0; (begin = self.next.fetch_add(self.share)) < self.task.units;) {
      self.task.run(self.operands, begin, std::min(begin + self.share, self.task.units), scratch);
    }
  }
};

template <class T>
class Tasks {
 public:
  explicit Tasks(const Schedule& schedule) {
    for (const PassLoop& pass_loop : schedule.pass_loops) {
      std::vector<PlacedTask<T>>& tasks = pass_loops_.emplace_back();
      for (const PlacedPass& placed : pass_loop.passes) add_tasks(tasks, placed, best_kernels<T>());
      PlacedTask<T>& clearing = clearings_.emplace_back();
      if (pass_loop.clearing)
        clearing = {make_move_task<T>(Move::zero, pass_loop.clearing->pass.batch, 0), *pass_loop.clearing};
      for (const PlacedTask<T>& placed : tasks) {
        scratch_bytes_ =
            std::max(scratch_bytes_, static_cast<std::size_t>(placed.task->scratch_reals) * sizeof(T));
      }
    }
  }

  void run(const Schedule& schedule, const Arrays& arrays, int threads) const {
    with_scratch([&](T* scratch) {
      for (std::size_t i = 0; i < pass_loops_.size(); ++i) {
        const PassLoop& pass_loop = schedule.pass_loops[i];
        for (std::int64_t repeat = 0, repeats = repeat_count(pass_loop); repeat < repeats; ++repeat) {
          for (const auto& [task, places] : pass_loops_[i]) {
            if (!is_left_out(places, arrays))
              run(*task, operands<T>(pass_loop, places, repeat, arrays), scratch, threads);
          }
        }
        if (const auto& [task, places] = clearings_[i]; task)
          run(*task, operands<T>(PassLoop{}, places, 0, arrays), scratch, threads);
      }
    });
  }

  /// For tasks that take only the input and the output, if they are run once each, and are too small to
  /// share.
  [[nodiscard]] DirectCall direct_call(const Schedule& schedule) const {
    if (pass_loops_.size() != 1 || repeat_count(schedule.pass_loops[0]) != 1 ||
        std::ranges::any_of(pass_loops_[0],
                            [](const PlacedTask<T>& placed) { return most_threads(*placed.task) > 1; })) {
      return {};
    }
    const auto& [task, places] = pass_loops_[0].front();
    const bool alone = pass_loops_[0].size() == 1 && !clearings_[0].task &&
                       places.source.real == Address{Array::input} &&
                       places.destination.real == Address{Array::output};
    const DirectCall own = alone ? task->direct_call() : DirectCall{};
    return own ? own : DirectCall{run_small, this};
  }

 private:
  static std::int64_t most_threads(const Task<T>& task) {
    return std::min(task.units, task.reals / (bytes_per_thread / static_cast<std::int64_t>(sizeof(T))));
  }

  /// Calls body(scratch).
  template <class Body>
  void with_scratch(const Body& body) const {
    alignas(cache_line_bytes) T on_stack[stack_scratch_bytes / sizeof(T)];
    T* scratch =
        scratch_bytes_ <= sizeof on_stack ? on_stack : static_cast<T*>(thread_scratch(scratch_bytes_));
    if (scratch == nullptr) throw std::bad_alloc();
    body(scratch);
  }

  static void run_small(const void* state, const void* input, void* output) {
    const auto& self = *static_cast<const Tasks*>(state);
    const std::array<T*, 3> arrays{static_cast<T*>(const_cast<void*>(input)), nullptr,
                                   static_cast<T*>(output)};
    self.with_scratch([&](T* scratch) {
      const auto run_whole = [&](const PlacedTask<T>& placed) {
        placed.task->run(operands_in(arrays, placed.places), 0, placed.task->units, scratch);
      };
      for (const PlacedTask<T>& placed : self.pass_loops_[0]) run_whole(placed);
      if (self.clearings_[0].task) run_whole(self.clearings_[0]);
    });
  }

  void run(const Task<T>& task, const Operands<T>& operands, T* scratch, int threads) const {
    std::int64_t useful = most_threads(task);
    if (useful > 1) {
      useful = std::min<std::int64_t>(
          useful, threads > 0 ? threads : std::min(thread_limit_, available_processors()));
    }
    if (useful <= 1) return task.run(operands, 0, task.units, scratch);
    constexpr std::int64_t shares_per_thread = 16;
    SharedWork<T> shared{task, operands, scratch_bytes_, divide_up(task.units, useful * shares_per_thread)};
    run_together(static_cast<int>(useful - 1), SharedWork<T>::work, &shared);
  }

  std::vector<std::vector<PlacedTask<T>>> pass_loops_;
  std::vector<PlacedTask<T>> clearings_;  // for each pass loop; the task may be null
  std::size_t scratch_bytes_ = 0;
  int thread_limit_ = thread_limit();
};

using AnyTasks = std::variant<Tasks<float>, Tasks<double>>;

struct Program::State {
  AnyTasks tasks;
  Schedule schedule;
  int threads;

  void run(const Arrays& arrays) const {
    std::visit([&](const auto& typed) { typed.run(schedule, arrays, threads); }, tasks);
  }
};

Limits limits() {
  Limits result;
  result.tile_bytes = cached_bytes;
  result.min_width_bytes = cache_line_bytes;
  result.full_width_bytes = row_bytes;
  result.max_fused_axes = 3;
  result.group_bytes = 4 * cached_bytes;
  result.largest_prime = largest_prime_radix;
  // Steps are quicker than the four-step method on far longer lines. But they take scratch of up to three
  // times the line, and threads cannot share one.
  result.whole_line_bytes = 2 * cached_bytes;
  return result;
}

std::string target_name() { return best_kernels<float>().name; }

Program::Program(Schedule schedule, int threads)
    : state_(new State{schedule.precision == Precision::f32 ? AnyTasks(Tasks<float>(schedule))
                                                            : AnyTasks(Tasks<double>(schedule)),
                       std::move(schedule), threads}) {}

Program::Program(Program&&) noexcept = default;
Program& Program::operator=(Program&&) noexcept = default;
Program::~Program() = default;

const Schedule& Program::schedule() const { return state_->schedule; }

void Program::run(const Arrays& arrays) const { state_->run(arrays); }

DirectCall Program::direct_call() const {
  const auto is_plain = [](const Place& place) {
    return place.real.array == place.imaginary.array &&
           (place.real.array == Array::input || place.real.array == Array::output);
  };
  for (const PassLoop& pass_loop : schedule().pass_loops) {
    for (const PlacedPass& placed : pass_loop.passes) {
      const auto& work = placed.pass.work;
      const bool transforms =
          std::holds_alternative<TilePass>(work) || std::holds_alternative<SplitPass>(work);
      if (!transforms || !is_plain(placed.source) || !is_plain(placed.destination)) return {};
    }
    if (pass_loop.clearing && !is_plain(pass_loop.clearing->destination)) return {};
  }
  if (schedule().workspace_bytes > 0) return {};
  const DirectCall own =
      std::visit([&](const auto& tasks) { return tasks.direct_call(schedule()); }, state_->tasks);
  if (own) return own;
  return {[](const void* state, const void* input, void* output) {
            static_cast<const State*>(state)->run({{input, nullptr, output}});
          },
          state_.get()};
}

}  // namespace qw::detail::cpu
