#include "cuda/launch/program.hpp"

#include <algorithm>
#include <type_traits>
#include <utility>
#include <variant>

#include "cuda/device/kernels.hpp"
#include "cuda/launch/launch.hpp"
#include "host/plan/describe.hpp"

namespace qw::detail::gpu {
namespace {

template <class T>
std::shared_ptr<const Launch<T>> prepare_launch(const Pass& pass, const LaunchContext& context) {
  return std::visit(
      [&]<class Kind>(const Kind& work) -> std::shared_ptr<const Launch<T>> {
        if constexpr (std::is_same_v<Kind, TilePass> || std::is_same_v<Kind, SplitPass> ||
                      std::is_same_v<Kind, FilterPass>) {
          return prepare_transform<T>(plan_tiles(work, pass.batch, context), pass, context);
        } else if constexpr (std::is_same_v<Kind, TridiagonalPass>) {
          return prepare_tridiagonal<T>(work, pass.batch, context);
        } else if constexpr (std::is_same_v<Kind, ExactPass>) {
          if constexpr (std::is_same_v<T, double>) return prepare_exact(work, *context.tables);
          return nullptr;
        } else {
          return prepare_elementwise<T>(pass, *context.tables);
        }
      },
      pass.work);
}

/// For each schedule, the launches of its passes in order, and after them those of its pass loops' clearings.
template <class T>
using ScheduleLaunches = std::vector<std::vector<std::shared_ptr<const Launch<T>>>>;

template <class T>
ScheduleLaunches<T> prepare_all(const std::vector<Schedule>& schedules, const DeviceLimits& device,
                                Tables& tables) {
  std::vector<std::pair<const Pass*, std::shared_ptr<const Launch<T>>>> prepared;
  const auto launch_for = [&](const Pass& pass) {
    for (const auto& [other, launch] : prepared) {
      if (other->work == pass.work && other->batch == pass.batch && other->input_scale == pass.input_scale &&
          other->calls == pass.calls)
        return launch;
    }
    return prepared
        .emplace_back(&pass,
                      prepare_launch<T>(pass, {device, sizeof(T), &tables, pass.calls, pass.complex_calls}))
        .second;
  };
  ScheduleLaunches<T> all;
  for (const Schedule& schedule : schedules) {
    auto& launches = all.emplace_back();
    for (const PassLoop& pass_loop : schedule.pass_loops) {
      for (const PlacedPass& placed : pass_loop.passes) launches.push_back(launch_for(placed.pass));
    }
    for (const PassLoop& pass_loop : schedule.pass_loops) {
      if (pass_loop.clearing) launches.push_back(launch_for(pass_loop.clearing->pass));
    }
  }
  return all;
}

template <class T>
cudaError_t run(const Schedule& schedule, const std::vector<std::shared_ptr<const Launch<T>>>& launches,
                const void* tables, const Arrays& arrays, cudaStream_t stream) {
  const auto start = [&](std::size_t index, const PassLoop& pass_loop, const PlacedPass& placed,
                         std::int64_t repeat) {
    if (is_left_out(placed, arrays)) return cudaSuccess;
    return launches[index]->run(tables, operands<T>(pass_loop, placed, repeat, arrays),
                                static_cast<T>(placed.pass.scale), stream);
  };
  std::size_t first = 0;
  std::size_t clearing = 0;
  for (const PassLoop& pass_loop : schedule.pass_loops) clearing += pass_loop.passes.size();
  for (const PassLoop& pass_loop : schedule.pass_loops) {
    for (std::int64_t repeat = 0, repeats = repeat_count(pass_loop); repeat < repeats; ++repeat) {
      for (std::size_t i = 0; i < pass_loop.passes.size(); ++i) {
        if (const cudaError_t status = start(first + i, pass_loop, pass_loop.passes[i], repeat);
            status != cudaSuccess)
          return status;
      }
    }
    first += pass_loop.passes.size();
    if (!pass_loop.clearing) continue;
    if (const cudaError_t status = start(clearing++, {}, *pass_loop.clearing, 0); status != cudaSuccess)
      return status;
  }
  return cudaSuccess;
}

}  // namespace

struct Program::State {
  std::vector<Schedule> schedules;
  std::variant<ScheduleLaunches<float>, ScheduleLaunches<double>> launches;
  std::vector<std::byte> tables;
};

cudaError_t configure_kernels(const DeviceLimits& device) {
  for (const void* kernel : {transform_kernel<float>(), transform_kernel<double>(),
                             tridiagonal_kernel<float>(), tridiagonal_kernel<double>()}) {
    const cudaError_t status = cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                                    static_cast<int>(device.shared_per_block));
    if (status != cudaSuccess) return status;
  }
  // CUDA loads a kernel at its first use, which may synchronise. Asking about it gets that done before any
  // run.
  for (const void* kernel :
       {pointwise_kernel<float>(), pointwise_kernel<double>(), bit_reversal_kernel<float>(),
        bit_reversal_kernel<double>(), element_kernel<float>(), element_kernel<double>(), modular_kernel(),
        pivoting_kernel<float>(), pivoting_kernel<double>()}) {
    cudaFuncAttributes attributes{};
    const cudaError_t status = cudaFuncGetAttributes(&attributes, kernel);
    if (status != cudaSuccess) return status;
  }
  return cudaSuccess;
}

Program::Program(std::vector<Schedule> schedules, const DeviceLimits& device)
    : state_(std::make_unique<State>()) {
  // A way of calling that is impossible has an empty schedule.
  const bool f64 = std::ranges::count(schedules, Precision::f64, &Schedule::precision) != 0;
  const Precision precision = f64 ? Precision::f64 : Precision::f32;
  Tables tables(precision);
  if (precision == Precision::f32) {
    state_->launches = prepare_all<float>(schedules, device, tables);
  } else {
    state_->launches = prepare_all<double>(schedules, device, tables);
  }
  state_->tables = tables.take();
  state_->schedules = std::move(schedules);
}

Program::Program(Program&&) noexcept = default;
Program& Program::operator=(Program&&) noexcept = default;
Program::~Program() = default;

const Schedule& Program::schedule(std::size_t index) const { return state_->schedules.at(index); }

std::vector<std::byte> Program::take_tables() { return std::exchange(state_->tables, {}); }

cudaError_t Program::launch(std::size_t index, const void* tables, const Arrays& arrays,
                            cudaStream_t stream) const {
  return std::visit([&](const auto& all) { return run(schedule(index), all[index], tables, arrays, stream); },
                    state_->launches);
}

std::string Program::describe(std::size_t index) const {
  std::size_t next = 0;
  return detail::describe(schedule(index), [&](const Pass& /*pass*/) {
    return "; " + std::visit([&](const auto& all) { return all[index][next++]->shape(); }, state_->launches);
  });
}

}  // namespace qw::detail::gpu
