// The functions of one precision. A function with C linkage is the same one in any namespace.

using Handle = QW_FFTW(plan);
using Number = QW_FFTW(complex);

namespace {

std::atomic<int> planner_threads{1};
cpu::ParallelLoop threads_callback;  // as in FFTW, it must not be set while a plan runs

/// Planners accept null arrays.
Real* imaginary_of(Number* numbers) { return numbers == nullptr ? nullptr : *numbers + 1; }
Real* imaginary_of(Real* /*reals*/) { return nullptr; }

PlanRequest complex_request(Number* in, Number* out, int sign = -1) {
  return {TransformFamily::complex, {in, imaginary_of(in), out, imaginary_of(out)}, false, sign};
}
PlanRequest to_half_request(Real* in, Number* out) {
  return {TransformFamily::to_half, {in, nullptr, out, imaginary_of(out)}};
}
PlanRequest from_half_request(Number* in, Real* out) {
  return {TransformFamily::from_half, {in, imaginary_of(in), out, nullptr}};
}
PlanRequest real_request(Real* in, Real* out, const fftw_r2r_kind* kinds = nullptr) {
  return {TransformFamily::real, {in, nullptr, out, nullptr}, false, -1, kinds};
}

Handle handle_for(std::shared_ptr<const Plan> plan) {
  auto* handle = new QW_FFTW(plan_s);
  handle->direct = plan->direct_calls();
  handle->plan = std::move(plan);
  return handle;
}

template <class Layout>
Handle plan_with(const PlanRequest& request, unsigned flags, const Layout& layout) {
  Handle handle = nullptr;
  attempt([&] {
    clear_error();
    handle = handle_for(std::make_shared<const Plan>(precision_of(sizeof(Real) == sizeof(double)), request,
                                                     layout(), flags, planner_threads));
  });
  return handle;
}

Handle plan_many(const PlanRequest& request, const AdvancedLayout& many, unsigned flags) {
  return plan_with(request, flags, [&] { return dimensions_of(request, many); });
}

template <class Iodim>
Handle plan_guru(const PlanRequest& request, int rank, const Iodim* dims, int batch_rank, const Iodim* batch,
                 unsigned flags) {
  return plan_with(request, flags,
                   [&] { return GuruDimensions{listed(rank, dims), listed(batch_rank, batch)}; });
}

template <class Ours, class... Arrays>
void execute_with(const char* function, const Ours& ours, Handle plan, Arrays... arrays) {
  insist(function, [&] {
    clear_error();
    std::optional<cpu::ParallelLoopScope> threads;
    if (threads_callback.run != nullptr) threads.emplace(threads_callback);
    by_its_maker(function, ours, plan, arrays...);
  });
}

void run(Handle plan, const PlanRequest& request) { plan_of(plan).execute(request.family, request.pointers); }

// The two that follow are out of line, so that the direct calls need no stack frame of theirs.

[[gnu::noinline]] void execute_checked(const char* function, Handle plan) {
  execute_with(function, [&] { plan_of(plan).execute(); }, plan);
}

template <TransformFamily family, class Input, class Output>
[[gnu::noinline]] void execute_checked(const char* function, Handle plan, Input* in, Output* out) {
  const ArrayPointers pointers{in, imaginary_of(in), out, imaginary_of(out)};
  execute_with(function, [&] { plan_of(plan).execute(family, pointers); }, plan, in, out);
}

template <TransformFamily family, class Input, class Output>
[[gnu::always_inline]] inline void execute_on(const char* function, Handle plan, Input* in, Output* out) {
  if (is_routine(plan)) [[likely]] {
    if (const DirectPath* path = plan->direct.by_family[static_cast<std::size_t>(family)]) [[likely]] {
      if (const cpu::DirectCall call = path->find({in, -1, plan->direct.may_overwrite_input}, {out}))
          [[likely]]
        return execute_directly(function, call, in, out);
    }
  }
  execute_checked<family>(function, plan, in, out);
}

}  // namespace

// NOLINTBEGIN(misc-definitions-in-headers): one file includes it
#pragma GCC visibility push(default)
extern "C" {

// The loader copies these into a program that was linked to FFTW, which has room only for FFTW's own, such as
// "fftw-3.3.10-sse2-avx". A longer one would lose its end, with a warning.
extern const char QW_FFTW(version)[] = "fftw-3.3-quarterwave";
extern const char QW_FFTW(cc)[] = "quarterwave " QW_VERSION ", c++ " __VERSION__;
extern const char QW_FFTW(codelet_optim)[] = "";

#include "interfaces/fftw/planners.inl"

void QW_FFTW(execute)(Handle plan) {
  if (is_routine(plan) && plan->direct.own) [[likely]]
    return execute_directly(__func__, plan->direct.own, plan->direct.input, plan->direct.output);
  execute_checked(__func__, plan);
}
void QW_FFTW(execute_dft)(Handle plan, Number* in, Number* out) {
  execute_on<TransformFamily::complex>(__func__, plan, in, out);
}
void QW_FFTW(execute_dft_r2c)(Handle plan, Real* in, Number* out) {
  execute_on<TransformFamily::to_half>(__func__, plan, in, out);
}
void QW_FFTW(execute_dft_c2r)(Handle plan, Number* in, Real* out) {
  execute_on<TransformFamily::from_half>(__func__, plan, in, out);
}
void QW_FFTW(execute_r2r)(Handle plan, Real* in, Real* out) {
  execute_on<TransformFamily::real>(__func__, plan, in, out);
}
void QW_FFTW(execute_split_dft)(Handle plan, Real* ri, Real* ii, Real* ro, Real* io) {
  execute_with(
      __func__, [&] { run(plan, {TransformFamily::complex, {ri, ii, ro, io}}); }, plan, ri, ii, ro, io);
}
void QW_FFTW(execute_split_dft_r2c)(Handle plan, Real* in, Real* ro, Real* io) {
  execute_with(
      __func__, [&] { run(plan, {TransformFamily::to_half, {in, nullptr, ro, io}}); }, plan, in, ro, io);
}
void QW_FFTW(execute_split_dft_c2r)(Handle plan, Real* ri, Real* ii, Real* out) {
  execute_with(
      __func__, [&] { run(plan, {TransformFamily::from_half, {ri, ii, out, nullptr}}); }, plan, ri, ii, out);
}

Handle QW_FFTW(copy_plan)(Handle plan) {
  Handle copy = nullptr;
  const auto ours = [&] { return handle_for(required(plan, "the plan")->plan); };
  attempt([&, function = __func__] { copy = by_its_maker(function, ours, plan); });
  return copy;
}

void QW_FFTW(destroy_plan)(Handle plan) {
  insist(__func__, [&, function = __func__] { by_its_maker(function, [&] { delete plan; }, plan); });
}

char* QW_FFTW(sprint_plan)(Handle plan) {
  char* text = nullptr;
  const auto ours = [&] { return copy_of(plan_of(plan).describe()); };
  attempt([&, function = __func__] { text = by_its_maker(function, ours, plan); });
  return text;
}

void QW_FFTW(fprint_plan)(Handle plan, FILE* file) {
  const auto ours = [&] { write_text(plan_of(plan).describe(), file); };
  insist(__func__, [&, function = __func__] { by_its_maker(function, ours, plan, file); });
}
void QW_FFTW(print_plan)(Handle plan) { QW_FFTW(fprint_plan)(plan, stdout); }

void QW_FFTW(flops)(Handle plan, double* additions, double* multiplications, double* fused) {
  // A radix-2 butterfly has six additions and four multiplications.
  const auto ours = [&] {
    const double operations = plan_of(plan).operations();
    if (additions == nullptr || multiplications == nullptr || fused == nullptr)
      refuse("a place for a count is a null pointer");
    *additions = 0.6 * operations;
    *multiplications = 0.4 * operations;
    *fused = 0;
  };
  insist(__func__,
         [&, function = __func__] { by_its_maker(function, ours, plan, additions, multiplications, fused); });
}

double QW_FFTW(estimate_cost)(Handle plan) {
  double cost = 0;
  const auto ours = [&] { return plan_of(plan).operations(); };
  insist(__func__, [&, function = __func__] { cost = by_its_maker(function, ours, plan); });
  return cost;
}

double QW_FFTW(cost)(Handle plan) {
  double cost = 0;
  const auto ours = [&] { return plan_of(plan).operations(); };
  insist(__func__, [&, function = __func__] { cost = by_its_maker(function, ours, plan); });
  return cost;
}

void QW_FFTW(set_timelimit)(double seconds) { pass_on(__func__, seconds); }
void QW_FFTW(cleanup)() { pass_on(__func__); }

void* QW_FFTW(malloc)(std::size_t bytes) { return aligned_memory(bytes, 1); }
Real* QW_FFTW(alloc_real)(std::size_t count) {
  return static_cast<Real*>(aligned_memory(count, sizeof(Real)));
}
Number* QW_FFTW(alloc_complex)(std::size_t count) {
  return static_cast<Number*>(aligned_memory(count, sizeof(Number)));
}
void QW_FFTW(free)(void* memory) {
  abort_if_uncollected();
  std::free(memory);
}
int QW_FFTW(alignment_of)(Real* data) {
  abort_if_uncollected();
  return static_cast<int>(reinterpret_cast<std::uintptr_t>(data) % 16);
}

int QW_FFTW(init_threads)() { return pass_on_with_status(__func__); }
void QW_FFTW(plan_with_nthreads)(int threads) {
  pass_on(__func__, threads);
  planner_threads = std::max(threads, 1);
}
int QW_FFTW(planner_nthreads)() {
  abort_if_uncollected();
  return planner_threads;
}
void QW_FFTW(cleanup_threads)() {
  pass_on(__func__);
  planner_threads = 1;
}
void QW_FFTW(make_planner_thread_safe)() { pass_on(__func__); }
void QW_FFTW(threads_set_callback)(void (*loop)(void* (*)(char*), char*, std::size_t, int, void*),
                                   void* data) {
  pass_on(__func__, loop, data);
  special_cases += int{loop != nullptr} - int{threads_callback.run != nullptr};
  threads_callback = {loop, data};
}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(misc-definitions-in-headers)

#include "interfaces/fftw/wisdom.inl"

#include "interfaces/fftw/legacy_fortran.inl"
