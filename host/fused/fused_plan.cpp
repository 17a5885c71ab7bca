// Calls with functions of the caller's. A GPU calls them within its passes. The CPU calls them on arrays of
// its own.
#include <optional>
#include <utility>

#include "cuda/device/fused_call.hpp"
#include "host/api/plan_impl.hpp"
#include "host/fused/function_array.hpp"
#include "host/operators/round_trip.hpp"
#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

Operand operand_at(void* zero) {
  Operand operand;
  operand.zero = static_cast<std::byte*>(zero);
  return operand;
}

std::vector<Variant> one_variant(const TransformOrFilter& work, bool may_overwrite = false) {
  return {{"fused", [work, may_overwrite](const Limits& limits, std::size_t workspace_limit) {
             if (const auto* filter = std::get_if<Filter>(&work))
               return make_schedule(*filter, false, limits, workspace_limit);
             return make_schedule(std::get<Transform>(work),
                                  may_overwrite ? Placement::overwrite_input : Placement::keep_input, limits,
                                  workspace_limit);
           }}};
}

}  // namespace

class FusedPlan {
 public:
  FusedPlan(Fusable fusable, const FunctionCalls& calls, const Options& options)
      : fusable_(std::move(fusable)),
        calls_(calls),
        options_(options),
        source_(fusable_.input, fusable_.precision),
        sink_(fusable_.output, fusable_.precision) {
    if (calls.multiplier) spectrum_.emplace(fusable_.spectrum, fusable_.precision);
    fields_ = {source_.fields(), spectrum_ ? spectrum_->fields() : IndexFields{}, sink_.fields()};
    if (fusable_.work && !calls.sink) require_writable(fusable_.output, "the output's strides");
  }

  void run(const FusedCall& fused, const Executor& plain) const {
    if (!fusable_.work) return;
    Call call = checked_arrays(fused);
    Call arrays = call;
    const auto first =
        std::ranges::find_if(arrays.operands, [](const Operand& operand) { return operand.zero != nullptr; });
    if (first == arrays.operands.end()) {
      const bool on_cpu = options_.backend == Backend::cpu ||
                          (options_.backend == Backend::automatic && gpu::count_devices().devices == 0);
      return on_cpu ? run_on_cpu(fused, call)
                    : run_on_gpu(fused, call, options_.device >= 0 ? options_.device : gpu::current_device());
    }
    std::iter_swap(arrays.operands.begin(), first);
    const gpu::MemoryLocation data = plain.locate(arrays);
    if (data.space != gpu::MemorySpace::host) return run_on_gpu(fused, call, data.device);
    if (options_.backend == Backend::cuda)
      refuse("the ", arrays.operands[0].name,
             " is in host memory; with Backend::cuda, a fused call needs its arrays on the device");
    plain.wait_for_host_data(arrays);
    run_on_cpu(fused, call);
  }

 private:
  [[nodiscard]] Call checked_arrays(const FusedCall& fused) const {
    Call call{{}, fused.stream, {}};
    call.shift = fusable_.shift;
    Operand& input = call.operands[0];
    Operand& output = call.operands[Call::first_output];
    Operand& factors = call.operands[Call::first_extra];
    if (!calls_.source) input = {fused.source.array, fusable_.input, fusable_.precision, "source"};
    if (!calls_.sink) output = {fused.sink.array, fusable_.output, fusable_.precision, "sink"};
    if (fusable_.multiplier && !calls_.multiplier)
      factors = {fused.multiplier.array, *fusable_.multiplier, fusable_.precision, "multiplier"};
    if (!calls_.sink && factors.zero != nullptr) require_apart(factors, output);
    // Only a filter has a function between two arrays. It may work in place.
    if (!calls_.sink && !calls_.source) is_same_array(input, output);
    return call;
  }

  [[nodiscard]] std::unique_ptr<const Executor> executor(std::vector<Variant> variants, Backend backend,
                                                         int device = -1) const {
    Options options = options_;
    options.backend = backend;
    return std::make_unique<const Executor>(std::move(variants), 0, options, LimitOverrides{}, device);
  }

  void run_on_gpu(const FusedCall& fused, Call call, int device) const {
    std::call_once(gpu_ready_, [&] {
      TransformOrFilter work = *fusable_.work;
      if (calls_.source) set_strides(work, Array::input, source_.address_strides());
      if (calls_.sink) set_strides(work, Array::output, sink_.address_strides());
      if (calls_.multiplier) {
        Filter& filter = std::get<Filter>(work);
        filter.multiplier.complex = fusable_.spectrum.width == 2;
        set_factor_strides(filter, 0, spectrum_->address_strides());
      }
      const auto schedule = [work, calls = calls_](const Limits& limits, std::size_t workspace_limit) {
        return make_schedule(work, calls, limits, workspace_limit);
      };
      gpu_ = executor({{"fused", schedule}}, Backend::cuda, device);
    });
    const Operand function =
        operand_at(reinterpret_cast<void*>(function_address));  // NOLINT(performance-no-int-to-ptr)
    if (calls_.source) call.operands[0] = function;
    if (calls_.multiplier) call.operands[Call::first_extra] = function;
    if (calls_.sink) call.operands[Call::first_output] = function;
    const CallerCode code{fused.code.functions, &fields_, fused.code.launch};
    call.caller = &code;
    gpu_->run_on_device(0, call, device);
  }

  void prepare_cpu() const {
    TransformOrFilter work = *fusable_.work;
    if (calls_.source) set_strides(work, Array::input, source_.stored().strides);
    if (calls_.sink) set_strides(work, Array::output, sink_.stored().strides);
    if (calls_.multiplier) {
      Filter& filter = std::get<Filter>(work);
      filter.forward.scale = filter.multiplier.unit;
      filter.inverse.scale /= filter.multiplier.unit;
      set_strides(filter.forward, Array::output, spectrum_->stored().strides);
      set_strides(filter.inverse, Array::input, spectrum_->stored().strides);
      cpu_return_ = executor(one_variant(filter.inverse, true), Backend::cpu);
      cpu_ = executor(one_variant(filter.forward), Backend::cpu);
    } else {
      cpu_ = executor(one_variant(work), Backend::cpu);
    }
  }

  void run_on_cpu(const FusedCall& fused, Call call) const {
    for (const FusedArgument* argument : {&fused.source, &fused.multiplier, &fused.sink}) {
      if (argument->is_function && argument->on_host == nullptr)
        refuse("this call runs on the CPU, so its functions must be __host__ __device__");
    }
    std::call_once(cpu_ready_, [&] { prepare_cpu(); });
    std::optional<HostScratch::Lease> input;
    std::optional<HostScratch::Lease> spectrum;
    std::optional<HostScratch::Lease> output;
    if (calls_.source) call.operands[0] = operand_at(input.emplace(scratch_, source_.bytes()).data());
    if (calls_.sink)
      call.operands[Call::first_output] = operand_at(output.emplace(scratch_, sink_.bytes()).data());
    if (calls_.multiplier) spectrum.emplace(scratch_, spectrum_->bytes());

    const void* functions = fused.code.functions;
    if (input) source_.call(fused.source, functions, input->data());
    if (spectrum) {
      Call forward = call;
      forward.operands[Call::first_output] = call.operands[0] = operand_at(spectrum->data());
      cpu_->run(0, forward);
      spectrum_->call(fused.multiplier, functions, spectrum->data());
    }
    (spectrum ? cpu_return_ : cpu_)->run(0, call);
    if (output) sink_.call(fused.sink, functions, output->data());
  }

  Fusable fusable_;
  FunctionCalls calls_;
  Options options_;
  FunctionArray source_;
  FunctionArray sink_;
  std::optional<FunctionArray> spectrum_;
  FunctionFields fields_;
  HostScratch scratch_;
  mutable std::once_flag gpu_ready_;
  mutable std::once_flag cpu_ready_;
  mutable std::unique_ptr<const Executor> gpu_;
  mutable std::unique_ptr<const Executor> cpu_;
  mutable std::unique_ptr<const Executor> cpu_return_;  // from a spectrum that a function has multiplied
};

void run_fused(std::uint64_t version, const Planned& plan, const FusedCall& call) {
  if (version != kernel_version) {
    refuse(
        "this program was compiled with the <quarterwave/fused.cuh> of another version than the library's (",
        version, " and ", kernel_version, "); compile it again");
  }
  const PlanImpl& impl = plan.impl();
  const FunctionCalls calls{call.source.is_function, call.multiplier.is_function, call.sink.is_function};
  if (calls.bits() == 0)
    return impl.run_plainly(call.inverse, call.source.array, call.multiplier.array, call.sink.array,
                            call.stream);

  FusedPlans& plans = impl.fused_plans();
  std::unique_lock lock(plans.mutex);
  std::shared_ptr<const FusedPlan>& made = plans.made[2 * calls.bits() + int{call.inverse}];
  if (!made)
    made = std::make_shared<const FusedPlan>(impl.fusable(call.inverse), calls, impl.executor().options());
  lock.unlock();
  made->run(call, impl.executor());
}

}  // namespace qw::detail
