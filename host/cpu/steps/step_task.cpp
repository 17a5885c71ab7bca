#include "host/cpu/steps/step_task.hpp"

#include <algorithm>
#include <utility>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// A unit is some items of the batch's first dimension.
template <class T>
class StepTask final : public Task<T> {
 public:
  StepTask(StepWork<T> work, std::vector<Dimension> batch)
      : work_(std::move(work)),
        chunk_(items_at_a_time<T>(work_.item_reals, batch)),
        outer_(std::move(batch)),
        terms_pitch_(work_.entry || work_.exit ? padded_pitch<T>(2 * work_.terms) : 0) {
    if (outer_.empty()) outer_.emplace_back();
    inner_ = outer_.front();
    outer_.erase(outer_.begin());
    work_.steps.finish(work_.entry ? terms_pitch_ : inner_.input_stride,
                       work_.exit ? terms_pitch_ : inner_.output_stride);
    // A lone step leaves nothing in the cache for another.
    if (work_.steps.size() == 1 && terms_pitch_ == 0) chunk_ = std::min(8 * chunk_, inner_.length);
    chunks_ = divide_up(inner_.length, chunk_) + (work_.tail ? 1 : 0);
    this->units = chunks_ * line_count(outer_);
    this->reals = work_.item_reals * inner_.length * line_count(outer_);
    this->scratch_reals = chunk_ * (terms_pitch_ + work_.steps.scratch_reals());
    if (work_.tail) {
      work_.tail->finish(0, 0);
      this->scratch_reals = std::max(this->scratch_reals, work_.tail->scratch_reals());
    }
    if (work_.runs) work_.steps.share_prefetches(*work_.runs);
    only_steps_ = this->units == 1 && terms_pitch_ == 0 && !work_.runs;
  }

  void run(const Operands<T>& whole, std::int64_t begin, std::int64_t end, T* scratch) const override {
    if (this->units > 1) return run_units(whole, begin, end, scratch);
    if (only_steps_) return work_.steps.run(whole.source_real, whole.destination_real, scratch, chunk_);
    run_items(whole, 0, scratch);
  }

  [[nodiscard]] DirectCall direct_call() const override {
    if (!only_steps_ || this->scratch_reals * sizeof(T) > stack_scratch_bytes) return {};
    if (const Step<T>* step = work_.steps.lone_step(); step != nullptr && chunk_ == 1)
      return {run_step, step};
    return {run_on_stack, this};
  }

 private:
  static void run_step(const void* state, const void* input, void* output) {
    const auto& step = *static_cast<const Step<T>*>(state);
    step.kernel(step, static_cast<const T*>(input), static_cast<T*>(output), 1, nullptr);
  }

  static void run_on_stack(const void* state, const void* input, void* output) {
    const auto& self = *static_cast<const StepTask*>(state);
    alignas(cache_line_bytes) T scratch[stack_scratch_bytes / sizeof(T)];
    self.work_.steps.run(static_cast<const T*>(input), static_cast<T*>(output), scratch, self.chunk_);
  }

  __attribute__((noinline)) void run_units(const Operands<T>& whole, std::int64_t begin, std::int64_t end,
                                           T* scratch) const {
    std::int64_t outer = begin == 0 ? 0 : begin / chunks_;
    for (std::int64_t unit = begin; unit < end; ++outer) {
      const Operands<T> operands = at_line(whole, outer_, outer);
      for (std::int64_t chunk = unit - outer * chunks_; chunk < chunks_ && unit < end; ++chunk, ++unit) {
        if (chunk * chunk_ < inner_.length) {
          run_items(operands, chunk * chunk_, scratch);
        } else {
          work_.tail->run(operands.source_real + inner_.length * inner_.input_stride,
                          operands.destination_real + inner_.length * inner_.output_stride, scratch, 1);
        }
      }
    }
  }

  /// A unit that starts at item `first`.
  void run_items(const Operands<T>& operands, std::int64_t first, T* scratch) const {
    const std::int64_t read = first * inner_.input_stride;
    const std::int64_t written = first * inner_.output_stride;
    const std::int64_t count = std::min(chunk_, inner_.length - first);
    // Lines that are read and lines that are written share a type.
    const Rows<T> source{const_cast<T*>(operands.source_real) + read,
                         const_cast<T*>(operands.source_imaginary) + read, inner_.input_stride};
    const Rows<T> destination{operands.destination_real + written, operands.destination_imaginary + written,
                              inner_.output_stride};
    const Rows<T> terms{scratch, scratch + 1, terms_pitch_};
    const T* from = work_.entry ? scratch : source.real;
    T* to = work_.exit ? scratch : destination.real;
    T* rest = scratch + chunk_ * terms_pitch_;
    if (work_.entry) work_.entry->run_whole(source, terms, count);
    if (work_.runs) {
      work_.steps.run(from, to, rest, count,
                      {source.real + count * source.pitch, destination.real + count * destination.pitch});
    } else {
      work_.steps.run(from, to, rest, count);
    }
    if (work_.exit) work_.exit->run_whole(destination, terms, count);
  }

  StepWork<T> work_;
  std::int64_t chunk_;
  std::vector<Dimension> outer_;
  std::int64_t terms_pitch_;
  Dimension inner_;
  std::int64_t chunks_ = 1;
  bool only_steps_ = false;  // one run of the steps is all
};

}  // namespace

template <class T>
std::int64_t items_at_a_time(std::int64_t item_reals, const std::vector<Dimension>& batch) {
  constexpr std::int64_t widest = 32 / sizeof(T);  // a step may take this many lines in its lanes
  const std::int64_t fitting = near_bytes / 4 / (item_reals * std::int64_t{sizeof(T)});
  return std::clamp<std::int64_t>(fitting > widest ? fitting / widest * widest : fitting, 1,
                                  batch.empty() ? 1 : batch.front().length);
}

template <class T>
TaskPointer<T> make_step_task(StepWork<T> work, std::vector<Dimension> batch) {
  return std::make_unique<StepTask<T>>(std::move(work), std::move(batch));
}

template std::int64_t items_at_a_time<float>(std::int64_t, const std::vector<Dimension>&);
template std::int64_t items_at_a_time<double>(std::int64_t, const std::vector<Dimension>&);
template TaskPointer<float> make_step_task(StepWork<float>, std::vector<Dimension>);
template TaskPointer<double> make_step_task(StepWork<double>, std::vector<Dimension>);

}  // namespace qw::detail::cpu
