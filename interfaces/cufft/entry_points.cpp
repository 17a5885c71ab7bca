// The functions of cufft.h, and those of cufftXt.h that are for one GPU.
#include <cufftXt.h>

#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "interfaces/cufft/errors.hpp"
#include "interfaces/cufft/plan.hpp"

namespace qw::detail::cufft {
namespace {

/// CUFFT_PLAN_NULL, which older headers lack. Destroying it does nothing.
constexpr cufftHandle null_handle = -1;

/// What a handle stands for. A call works on a copy, so that no lock is held while it plans or runs.
struct HandleState {
  std::shared_ptr<const Plan> plan;  // null until it is made
  cudaStream_t stream = nullptr;
  void* work_area = nullptr;
  bool auto_allocation = true;
};

class Handles {
 public:
  /// Numbers start at 1, and are not used again until all have been, so that a stale one is noticed.
  cufftHandle add(HandleState state) {
    const std::lock_guard lock(mutex_);
    do {
      last_ = last_ == std::numeric_limits<cufftHandle>::max() ? 1 : last_ + 1;
    } while (states_.contains(last_));
    states_.emplace(last_, std::move(state));
    return last_;
  }

  HandleState get(cufftHandle handle) {
    const std::lock_guard lock(mutex_);
    return find(handle)->second;
  }

  template <class Change>
  void change(cufftHandle handle, const Change& apply) {
    const std::lock_guard lock(mutex_);
    apply(find(handle)->second);
  }

  /// The caller destroys the result, which may wait for the device, outside the lock.
  HandleState remove(cufftHandle handle) {
    const std::lock_guard lock(mutex_);
    return std::move(states_.extract(find(handle)).mapped());
  }

 private:
  std::map<cufftHandle, HandleState>::iterator find(cufftHandle handle) {
    const auto found = states_.find(handle);
    if (found == states_.end())
      throw Refusal(CUFFT_INVALID_PLAN, "handle ", handle, " was never created, or has been destroyed");
    return found;
  }

  std::mutex mutex_;
  std::map<cufftHandle, HandleState> states_;
  cufftHandle last_ = 0;
};

Handles& handles() {
  static auto* const all = new Handles;  // never destroyed, since a static object's destructor may use a plan
  return *all;
}

const Plan& plan_in(const HandleState& state) {
  if (!state.plan)
    throw Refusal(CUFFT_INVALID_PLAN, "the handle has no plan yet: call a cufftMakePlan function");
  return *state.plan;
}

std::shared_ptr<const Plan> prepared_plan(const PlanRequest& request) {
  auto plan = std::make_shared<Plan>(request);
  plan->prepare();
  return plan;
}

// In these four, `request` is a function that reads the caller's arguments, and may refuse them.

template <class Read>
cufftResult create_plan(const char* function, cufftHandle* handle, const Read& request) {
  return guarded(function, when_planning, [&] {
    *required(handle, "the place for the handle") = null_handle;
    *handle = handles().add({prepared_plan(request())});
  });
}

template <class Read>
cufftResult make_plan(const char* function, cufftHandle handle, std::size_t* work_size, const Read& request) {
  return guarded(function, when_planning, [&] {
    if (handles().get(handle).plan) throw Refusal(CUFFT_INVALID_PLAN, "the handle already has a plan");
    const std::shared_ptr<const Plan> plan = prepared_plan(request());
    handles().change(handle, [&](HandleState& state) { state.plan = plan; });
    if (work_size != nullptr) *work_size = plan->work_size();
  });
}

template <class Read>
cufftResult estimate(const char* function, std::size_t* work_size, const Read& request) {
  return guarded(function, when_planning, [&] {
    required(work_size, "workSize");
    *work_size = Plan(request()).work_size();
  });
}

template <class Read>
cufftResult get_size(const char* function, cufftHandle handle, std::size_t* work_size, const Read& request) {
  return estimate(function, work_size, [&] {
    handles().get(handle);
    return request();
  });
}

template <class Change>
cufftResult change_state(const char* function, cufftHandle handle, const Change& change) {
  return guarded(function, when_planning, [&] { handles().change(handle, change); });
}

/// `type` is the one that the function is for, unless it is for any.
cufftResult execute(const char* function, cufftHandle handle, std::optional<cufftType> type, void* input,
                    void* output, int direction = 0) {
  return guarded(function, when_running, [&] {
    const HandleState state = handles().get(handle);
    const Plan& plan = plan_in(state);
    if (type && *type != plan.type())
      throw Refusal(CUFFT_INVALID_TYPE, "the plan is for ", name_of(plan.type()), ", not ", name_of(*type));
    if (!state.auto_allocation && state.work_area == nullptr && plan.work_size() > 0) {
      throw Refusal(CUFFT_NO_WORKSPACE, "auto-allocation is off, so the plan needs cufftSetWorkArea with ",
                    plan.work_size(), " bytes");
    }
    plan.run(input, output, direction, state.stream, state.work_area);
  });
}

}  // namespace

// A function with C linkage is the same one in any namespace.
// NOLINTBEGIN(readability-identifier-naming)
#pragma GCC visibility push(default)
extern "C" {

cufftResult cufftCreate(cufftHandle* handle) {
  return guarded(__func__, when_planning, [&] {
    required(handle, "the place for the handle");
    *handle = handles().add({});
  });
}

cufftResult cufftDestroy(cufftHandle handle) {
  return guarded(__func__, when_running, [&] {
    if (handle != null_handle) handles().remove(handle);
  });
}

cufftResult cufftPlan1d(cufftHandle* handle, int nx, cufftType type, int batch) {
  return create_plan(__func__, handle, [&] { return PlanRequest{{nx}, type, batch}; });
}

cufftResult cufftPlan2d(cufftHandle* handle, int nx, int ny, cufftType type) {
  return create_plan(__func__, handle, [&] { return PlanRequest{{nx, ny}, type}; });
}

cufftResult cufftPlan3d(cufftHandle* handle, int nx, int ny, int nz, cufftType type) {
  return create_plan(__func__, handle, [&] { return PlanRequest{{nx, ny, nz}, type}; });
}

cufftResult cufftPlanMany(cufftHandle* handle, int rank, int* n, int* inembed, int istride, int idist,
                          int* onembed, int ostride, int odist, cufftType type, int batch) {
  return create_plan(__func__, handle, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
  });
}

cufftResult cufftMakePlan1d(cufftHandle handle, int nx, cufftType type, int batch, size_t* work_size) {
  return make_plan(__func__, handle, work_size, [&] { return PlanRequest{{nx}, type, batch}; });
}

cufftResult cufftMakePlan2d(cufftHandle handle, int nx, int ny, cufftType type, size_t* work_size) {
  return make_plan(__func__, handle, work_size, [&] { return PlanRequest{{nx, ny}, type}; });
}

cufftResult cufftMakePlan3d(cufftHandle handle, int nx, int ny, int nz, cufftType type, size_t* work_size) {
  return make_plan(__func__, handle, work_size, [&] { return PlanRequest{{nx, ny, nz}, type}; });
}

cufftResult cufftMakePlanMany(cufftHandle handle, int rank, int* n, int* inembed, int istride, int idist,
                              int* onembed, int ostride, int odist, cufftType type, int batch,
                              size_t* work_size) {
  return make_plan(__func__, handle, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
  });
}

cufftResult cufftMakePlanMany64(cufftHandle handle, int rank, long long* n, long long* inembed,
                                long long istride, long long idist, long long* onembed, long long ostride,
                                long long odist, cufftType type, long long batch, size_t* work_size) {
  return make_plan(__func__, handle, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
  });
}

cufftResult cufftXtMakePlanMany(cufftHandle handle, int rank, long long* n, long long* inembed,
                                long long istride, long long idist, cudaDataType input_type,
                                long long* onembed, long long ostride, long long odist,
                                cudaDataType output_type, long long batch, size_t* work_size,
                                cudaDataType execution_type) {
  return make_plan(__func__, handle, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist,
                type_of(input_type, output_type, execution_type), batch);
  });
}

cufftResult cufftGetSize1d(cufftHandle handle, int nx, cufftType type, int batch, size_t* work_size) {
  return get_size(__func__, handle, work_size, [&] { return PlanRequest{{nx}, type, batch}; });
}

cufftResult cufftGetSize2d(cufftHandle handle, int nx, int ny, cufftType type, size_t* work_size) {
  return get_size(__func__, handle, work_size, [&] { return PlanRequest{{nx, ny}, type}; });
}

cufftResult cufftGetSize3d(cufftHandle handle, int nx, int ny, int nz, cufftType type, size_t* work_size) {
  return get_size(__func__, handle, work_size, [&] { return PlanRequest{{nx, ny, nz}, type}; });
}

cufftResult cufftGetSizeMany(cufftHandle handle, int rank, int* n, int* inembed, int istride, int idist,
                             int* onembed, int ostride, int odist, cufftType type, int batch,
                             size_t* work_size) {
  return get_size(__func__, handle, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
  });
}

cufftResult cufftGetSizeMany64(cufftHandle handle, int rank, long long* n, long long* inembed,
                               long long istride, long long idist, long long* onembed, long long ostride,
                               long long odist, cufftType type, long long batch, size_t* work_size) {
  return get_size(__func__, handle, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
  });
}

cufftResult cufftXtGetSizeMany(cufftHandle handle, int rank, long long* n, long long* inembed,
                               long long istride, long long idist, cudaDataType input_type,
                               long long* onembed, long long ostride, long long odist,
                               cudaDataType output_type, long long batch, size_t* work_size,
                               cudaDataType execution_type) {
  return get_size(__func__, handle, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist,
                type_of(input_type, output_type, execution_type), batch);
  });
}

cufftResult cufftEstimate1d(int nx, cufftType type, int batch, size_t* work_size) {
  return estimate(__func__, work_size, [&] { return PlanRequest{{nx}, type, batch}; });
}

cufftResult cufftEstimate2d(int nx, int ny, cufftType type, size_t* work_size) {
  return estimate(__func__, work_size, [&] { return PlanRequest{{nx, ny}, type}; });
}

cufftResult cufftEstimate3d(int nx, int ny, int nz, cufftType type, size_t* work_size) {
  return estimate(__func__, work_size, [&] { return PlanRequest{{nx, ny, nz}, type}; });
}

cufftResult cufftEstimateMany(int rank, int* n, int* inembed, int istride, int idist, int* onembed,
                              int ostride, int odist, cufftType type, int batch, size_t* work_size) {
  return estimate(__func__, work_size, [&] {
    return many(rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
  });
}

cufftResult cufftGetSize(cufftHandle handle, size_t* work_size) {
  return guarded(__func__, when_planning,
                 [&] { *required(work_size, "workSize") = plan_in(handles().get(handle)).work_size(); });
}

// As in cuFFT, it is too late once the plan is made.
cufftResult cufftSetAutoAllocation(cufftHandle handle, int automatic) {
  return change_state(__func__, handle, [&](HandleState& state) {
    if (!state.plan) state.auto_allocation = automatic != 0;
  });
}

cufftResult cufftSetWorkArea(cufftHandle handle, void* work_area) {
  return change_state(__func__, handle, [&](HandleState& state) { state.work_area = work_area; });
}

cufftResult cufftSetStream(cufftHandle handle, cudaStream_t stream) {
  return change_state(__func__, handle, [&](HandleState& state) { state.stream = stream; });
}

cufftResult cufftExecC2C(cufftHandle handle, cufftComplex* input, cufftComplex* output, int direction) {
  return execute(__func__, handle, CUFFT_C2C, input, output, direction);
}

cufftResult cufftExecR2C(cufftHandle handle, cufftReal* input, cufftComplex* output) {
  return execute(__func__, handle, CUFFT_R2C, input, output);
}

cufftResult cufftExecC2R(cufftHandle handle, cufftComplex* input, cufftReal* output) {
  return execute(__func__, handle, CUFFT_C2R, input, output);
}

cufftResult cufftExecZ2Z(cufftHandle handle, cufftDoubleComplex* input, cufftDoubleComplex* output,
                         int direction) {
  return execute(__func__, handle, CUFFT_Z2Z, input, output, direction);
}

cufftResult cufftExecD2Z(cufftHandle handle, cufftDoubleReal* input, cufftDoubleComplex* output) {
  return execute(__func__, handle, CUFFT_D2Z, input, output);
}

cufftResult cufftExecZ2D(cufftHandle handle, cufftDoubleComplex* input, cufftDoubleReal* output) {
  return execute(__func__, handle, CUFFT_Z2D, input, output);
}

cufftResult cufftXtExec(cufftHandle handle, void* input, void* output, int direction) {
  return execute(__func__, handle, std::nullopt, input, output, direction);
}

cufftResult cufftGetVersion(int* version) {
  return guarded(__func__, when_planning, [&] { *required(version, "version") = CUFFT_VERSION; });
}

cufftResult cufftGetProperty(libraryPropertyType type, int* value) {
  return guarded(__func__, when_planning, [&] {
    required(value, "value");
    switch (type) {
      case MAJOR_VERSION: *value = CUFFT_VER_MAJOR; break;
      case MINOR_VERSION: *value = CUFFT_VER_MINOR; break;
      case PATCH_LEVEL: *value = CUFFT_VER_PATCH; break;
      default: throw Refusal(CUFFT_INVALID_TYPE, static_cast<int>(type), " is not a libraryPropertyType");
    }
  });
}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming)

}  // namespace qw::detail::cufft
