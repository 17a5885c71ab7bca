#include "host/service/job.hpp"

namespace qw::detail {

std::shared_ptr<const TransformPlan> JobPlans::get(const PlanTypes& types, const Problem& problem,
                                                   const Options& options) {
  std::vector<std::int64_t> key;
  const auto add = [&](auto... values) { (key.push_back(static_cast<std::int64_t>(values)), ...); };
  add(types.is_double, types.complex_signal, types.complex_spectrum, problem.norm, options.device);
  for (const auto* list : {&problem.shape, &problem.signal_strides, &problem.spectrum_strides}) {
    add(list->size());
    for (const std::int64_t value : *list) add(value);
  }
  for (const Axis& axis : problem.axes) add(axis.index, axis.kind, axis.length, axis.modes);
  return cache_.get(key, [&] { return std::make_shared<const TransformPlan>(types, problem, options); });
}

}  // namespace qw::detail
