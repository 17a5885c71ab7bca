// The functions of one precision. A function with C linkage is the same one in any namespace.

using Handle = QW_FFTW(plan);
using Number = QW_FFTW(complex);

namespace {

std::atomic<int> planner_threads{1};

/// Planners accept null arrays.
Real* imaginary_of(Number* numbers) { return numbers == nullptr ? nullptr : *numbers + 1; }

Job complex_job(Number* in, Number* out, int sign = -1) {
  return {Family::complex, {in, imaginary_of(in), out, imaginary_of(out)}, false, sign};
}
Job to_half_job(Real* in, Number* out) { return {Family::to_half, {in, nullptr, out, imaginary_of(out)}}; }
Job from_half_job(Number* in, Real* out) { return {Family::from_half, {in, imaginary_of(in), out, nullptr}}; }
Job real_job(Real* in, Real* out, const fftw_r2r_kind* kinds = nullptr) {
  return {Family::real, {in, nullptr, out, nullptr}, false, -1, kinds};
}

template <class Make>
Handle new_handle(const Make& make) {
  Handle handle = nullptr;
  guarded([&] {
    auto made = std::make_unique<QW_FFTW(plan_s)>();
    made->plan = make();
    handle = made.release();
  });
  return handle;
}

template <class Layout>
Handle plan_with(const Job& job, unsigned flags, const Layout& layout) {
  return new_handle([&] {
    return std::make_shared<const Plan>(precision_of(sizeof(Real) == sizeof(double)), job, layout(), flags,
                                        planner_threads);
  });
}

Handle plan_many(const Job& job, const Many& many, unsigned flags) {
  return plan_with(job, flags, [&] { return dimensions_of(job, many); });
}

template <class Iodim>
Handle plan_guru(const Job& job, int rank, const Iodim* dims, int batch_rank, const Iodim* batch,
                 unsigned flags) {
  return plan_with(job, flags, [&] { return Dimensions{listed(rank, dims), listed(batch_rank, batch)}; });
}

void execute_on(Handle plan, const Job& job) {
  guarded([&] { plan_of(plan).execute(job.family, job.pointers); });
}

}  // namespace

// NOLINTBEGIN(misc-definitions-in-headers): one file includes it
#pragma GCC visibility push(default)
extern "C" {

extern const char QW_FFTW(version)[] = "fftw-3.3.10-quarterwave-" QW_VERSION;
extern const char QW_FFTW(cc)[] = "c++ " __VERSION__;
extern const char QW_FFTW(codelet_optim)[] = "";

#include "fftw/planners.inl"

void QW_FFTW(execute)(Handle plan) {
  guarded([&] { plan_of(plan).execute(); });
}
void QW_FFTW(execute_dft)(Handle plan, Number* in, Number* out) { execute_on(plan, complex_job(in, out)); }
void QW_FFTW(execute_dft_r2c)(Handle plan, Real* in, Number* out) { execute_on(plan, to_half_job(in, out)); }
void QW_FFTW(execute_dft_c2r)(Handle plan, Number* in, Real* out) {
  execute_on(plan, from_half_job(in, out));
}
void QW_FFTW(execute_r2r)(Handle plan, Real* in, Real* out) { execute_on(plan, real_job(in, out)); }
void QW_FFTW(execute_split_dft)(Handle plan, Real* ri, Real* ii, Real* ro, Real* io) {
  execute_on(plan, {Family::complex, {ri, ii, ro, io}});
}
void QW_FFTW(execute_split_dft_r2c)(Handle plan, Real* in, Real* ro, Real* io) {
  execute_on(plan, {Family::to_half, {in, nullptr, ro, io}});
}
void QW_FFTW(execute_split_dft_c2r)(Handle plan, Real* ri, Real* ii, Real* out) {
  execute_on(plan, {Family::from_half, {ri, ii, out, nullptr}});
}

Handle QW_FFTW(copy_plan)(Handle plan) {
  return plan == nullptr ? nullptr : new_handle([&] { return plan->plan; });
}
void QW_FFTW(destroy_plan)(Handle plan) { delete plan; }

char* QW_FFTW(sprint_plan)(Handle plan) {
  char* text = nullptr;
  guarded([&] { text = strdup(plan_of(plan).describe().c_str()); });
  return text;
}

void QW_FFTW(fprint_plan)(Handle plan, FILE* file) {
  guarded([&] { std::fputs(plan_of(plan).describe().c_str(), file); });
}
void QW_FFTW(print_plan)(Handle plan) { QW_FFTW(fprint_plan)(plan, stdout); }

// A radix-2 butterfly has six additions and four multiplications.
void QW_FFTW(flops)(Handle plan, double* additions, double* multiplications, double* fused) {
  *additions = 0.6 * QW_FFTW(estimate_cost)(plan);
  *multiplications = 0.4 * QW_FFTW(estimate_cost)(plan);
  *fused = 0;
}

double QW_FFTW(estimate_cost)(Handle plan) { return plan == nullptr ? 0 : plan->plan->operations(); }
double QW_FFTW(cost)(Handle plan) { return QW_FFTW(estimate_cost)(plan); }
void QW_FFTW(set_timelimit)(double /*seconds*/) {}
void QW_FFTW(cleanup)() {}

void* QW_FFTW(malloc)(std::size_t bytes) { return aligned_memory(bytes, 1); }
Real* QW_FFTW(alloc_real)(std::size_t count) {
  return static_cast<Real*>(aligned_memory(count, sizeof(Real)));
}
Number* QW_FFTW(alloc_complex)(std::size_t count) {
  return static_cast<Number*>(aligned_memory(count, sizeof(Number)));
}
void QW_FFTW(free)(void* memory) { std::free(memory); }
int QW_FFTW(alignment_of)(Real* data) {
  return static_cast<int>(reinterpret_cast<std::uintptr_t>(data) % 16);
}

int QW_FFTW(init_threads)() { return 1; }
void QW_FFTW(plan_with_nthreads)(int threads) { planner_threads = std::max(threads, 1); }
int QW_FFTW(planner_nthreads)() { return planner_threads; }
void QW_FFTW(cleanup_threads)() { planner_threads = 1; }
void QW_FFTW(make_planner_thread_safe)() {}
void QW_FFTW(threads_set_callback)(void (* /*loop*/)(void* (*)(char*), char*, std::size_t, int, void*),
                                   void* /*data*/) {}

int QW_FFTW(export_wisdom_to_filename)(const char* path) {
  FILE* file = std::fopen(path, "w");
  if (file == nullptr) return 0;
  const bool written =
      std::fputs(no_wisdom.data(), file) >= 0;  // NOLINT(bugprone-suspicious-stringview-data-usage)
  return std::fclose(file) == 0 && written ? 1 : 0;
}

void QW_FFTW(export_wisdom_to_file)(FILE* file) { std::fwrite(no_wisdom.data(), 1, no_wisdom.size(), file); }
char* QW_FFTW(export_wisdom_to_string)() { return strndup(no_wisdom.data(), no_wisdom.size()); }

void QW_FFTW(export_wisdom)(QW_FFTW(write_char_func) write, void* data) {
  for (const char letter : no_wisdom) write(letter, data);
}

int QW_FFTW(import_system_wisdom)() { return 1; }

int QW_FFTW(import_wisdom_from_filename)(const char* path) {
  FILE* file = std::fopen(path, "r");
  if (file == nullptr) return 0;
  const int found = QW_FFTW(import_wisdom_from_file)(file);
  return std::fclose(file) == 0 ? found : 0;
}

int QW_FFTW(import_wisdom_from_file)(FILE* file) {
  return skip_wisdom([&] { return std::fgetc(file); });
}

int QW_FFTW(import_wisdom_from_string)(const char* text) {
  return skip_wisdom([&] { return *text == '\0' ? EOF : static_cast<unsigned char>(*text++); });
}

int QW_FFTW(import_wisdom)(QW_FFTW(read_char_func) read, void* data) {
  return skip_wisdom([&] { return read(data); });
}
void QW_FFTW(forget_wisdom)() {}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(misc-definitions-in-headers)
