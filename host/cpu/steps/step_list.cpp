#include "host/cpu/steps/step_list.hpp"

#include <algorithm>

#include "host/math/factors.hpp"

namespace qw::detail::cpu {

std::vector<std::int64_t> run_starts(std::int64_t length, std::int64_t size) {
  std::vector<std::int64_t> starts;
  for (std::int64_t next = 0; next < length; next += size) starts.push_back(std::min(next, length - size));
  return starts;
}

template <class T>
Location StepList<T>::reserve(std::int64_t reals) {
  return {Location::scratch, std::exchange(reserved_, reserved_ + padded_pitch<T>(reals))};
}

template <class T>
Location StepList<T>::reserve_for_stages(std::int64_t reals) {
  stage_reals_ = std::max(stage_reals_, reals);
  return {Location::stages, 0};
}

template <class T>
std::span<const Offsets> StepList<T>::keep(std::vector<Offsets> offsets) {
  const auto kept = std::make_shared<const std::vector<Offsets>>(std::move(offsets));
  tables_.push_back(kept);
  return *kept;
}

template <class T>
const T* StepList<T>::keep(AlignedVector<T> table) {
  table.push_back(0);  // a kernel reads imaginary parts as a vector that starts one real further on
  const auto kept = std::make_shared<const AlignedVector<T>>(std::move(table));
  tables_.push_back(kept);
  return kept->data();
}

template <class T>
Step<T>& StepList<T>::add(Kernel kernel, Location from, Location to, std::span<const Offsets> offsets) {
  steps_.push_back({{kernel, offsets.data(), offsets.data() + offsets.size()}, from, to});
  return steps_.back().step;
}

template <class T>
void StepList<T>::repeat(std::size_t begin, std::size_t end) {
  for (; begin < end; ++begin) steps_.push_back(steps_[begin]);
}

template <class T>
std::int64_t StepList<T>::scratch_reals() const {
  return reserved_ + stage_reals_ == 0 ? 0 : padded_pitch<T>(reserved_ + stage_reals_);
}

template <class T>
void StepList<T>::finish(std::int64_t source_pitch, std::int64_t destination_pitch) {
  const std::array pitches{source_pitch, destination_pitch, scratch_reals()};
  for (Placed& placed : steps_) {
    for (Location* location : {&placed.from, &placed.to}) {
      if (location->region == Location::stages) *location = {Location::scratch, reserved_ + location->offset};
    }
    placed.step.source_pitch = pitches.at(placed.from.region);
    placed.step.destination_pitch = pitches.at(placed.to.region);
  }
}

// The first half of the stages take the first run, and the rest the second.
template <class T>
void StepList<T>::share_prefetches(const std::array<std::int64_t, 2>& reals) {
  std::vector<Placed*> stages;
  for (Placed& placed : steps_) {
    if (placed.step.is_stage) stages.push_back(&placed);
  }
  const std::size_t middle = (stages.size() + 1) / 2;
  for (const std::size_t run : {0U, 1U}) {
    const std::span half = run == 0 ? std::span(stages).first(middle) : std::span(stages).subspan(middle);
    std::int64_t butterflies = 0;
    for (const Placed* placed : half) butterflies += placed->step.end - placed->step.begin;
    std::int64_t start = 0;
    for (Placed* placed : half) {
      placed->step.ahead_reals = divide_up(reals.at(run), butterflies);
      placed->prefetched = run;
      placed->prefetch_start = start;
      start += placed->step.ahead_reals * (placed->step.end - placed->step.begin);
    }
  }
}

template <class T>
const Step<T>* StepList<T>::lone_step() const {
  const bool lone = steps_.size() == 1 && steps_[0].from.offset == 0 && steps_[0].to.offset == 0;
  return lone ? &steps_[0].step : nullptr;
}

template class StepList<float>;
template class StepList<double>;

}  // namespace qw::detail::cpu
