// The functions that libquarterwave_fftw exports, once for each precision.
#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string_view>

#include "host/api/plan_impl.hpp"
#include "host/cpu/threads.hpp"
#include "host/support/text.hpp"
#include "interfaces/fftw/errors.hpp"
#include "interfaces/fftw/fortran_arguments.hpp"
#include "interfaces/fftw/other_library.hpp"
#include "interfaces/fftw/plan.hpp"

struct fftw_plan_s {  // NOLINT(readability-identifier-naming)
  /// A plan of ours starts with this address, as no other library's can.
  static constexpr char our_mark = 0;

  const char* mark = &our_mark;
  qw::detail::fftw::DirectCalls direct;                // the plan's, one load nearer
  std::shared_ptr<const qw::detail::fftw::Plan> plan;  // a copy shares it
};
struct fftwf_plan_s : fftw_plan_s {};  // NOLINT(readability-identifier-naming)

namespace qw::detail::fftw {
namespace {

bool is_foreign(const void* handle) {
  if (handle == nullptr) return false;
  const char* mark = nullptr;
  std::memcpy(static_cast<void*>(&mark), handle, sizeof mark);
  return mark != &fftw_plan_s::our_mark;
}

/// Whether a call may do without execute_with(): the plan is ours, no thread has a message to clear or to
/// abort for, and the program has given no parallel loop.
[[gnu::always_inline]] inline bool is_routine(const fftw_plan_s* handle) {
  return handle != nullptr && !is_foreign(handle) && special_cases.load(std::memory_order_relaxed) == 0;
}

/// `function` is the name for a report.
[[gnu::always_inline]] inline void execute_directly(const char* function, const cpu::DirectCall& call,
                                                    const void* input, void* output) noexcept {
  try {
    run_direct(call, input, output);
  } catch (...) {
    report_exception(function);
  }
}

const Plan& plan_of(const fftw_plan_s* handle) {
  if (handle == nullptr) refuse("the plan is a null pointer, as a planner returns when it fails");
  return *handle->plan;
}

/// Calls `ours`, unless another library made the plan: then the call goes to its function of this name.
template <class Ours, class Handle, class... Arguments>
auto by_its_maker(const char* function, const Ours& ours, Handle plan, Arguments... arguments) {
  if (!is_foreign(plan)) return ours();
  // Each caller's lambda has a type of its own, so there is one of these for each function.
  static void* const theirs = function_of_other_planner(function);
  return reinterpret_cast<decltype(ours()) (*)(Handle, Arguments...)>(theirs)(plan, arguments...);
}

/// A setting also goes to the FFTW that we hide, if there is one, since it still makes the MPI plans.
template <class... Arguments>
void pass_on(const char* function, Arguments... arguments) {
  insist(function, [&] {
    if (void* theirs = hidden_function(function))
      reinterpret_cast<void (*)(Arguments...)>(theirs)(arguments...);
  });
}

/// The same for a call that returns whether it succeeded.
int pass_on_with_status(const char* function) {
  return attempt([&] {
    void* theirs = hidden_function(function);
    if (theirs != nullptr && reinterpret_cast<int (*)()>(theirs)() == 0)
      refuse(function, " failed in the FFTW that this process also has");
  });
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) refuse(name, " is a null pointer");
  return pointer;
}

/// For the caller to free.
char* copy_of(const std::string& text) {
  char* copy = strdup(text.c_str());
  if (copy == nullptr) throw std::bad_alloc();
  return copy;
}

template <class Iodim>
std::vector<Dimension> listed(int rank, const Iodim* dims) {
  if (rank < 0) refuse("a rank cannot be negative, got ", rank);
  if (rank > 0 && dims == nullptr) refuse("the dimensions are a null pointer");
  std::vector<Dimension> dimensions;
  for (int d = 0; d < rank; ++d) dimensions.push_back({dims[d].n, dims[d].is, dims[d].os});
  return dimensions;
}

void* aligned_memory(std::size_t count, std::size_t each) {
  abort_if_uncollected();
  constexpr std::size_t alignment = 64;
  std::size_t bytes = 0;
  void* memory = nullptr;
  return __builtin_mul_overflow(count, each, &bytes) ||
                 posix_memalign(&memory, alignment, std::max<std::size_t>(bytes, 1)) != 0
             ? nullptr
             : memory;
}

/// One piece of wisdom, ours or FFTW's, is a list in parentheses. `next` returns a letter or EOF.
template <class Next>
std::string read_wisdom(const Next& next) {
  int letter = next();
  while (letter != EOF && std::isspace(letter) != 0) letter = next();
  if (letter != '(') refuse("wisdom must start with a parenthesis");
  std::string text = "(";
  for (int depth = 1; depth > 0; depth += letter == '(' ? 1 : letter == ')' ? -1 : 0) {
    letter = next();
    if (letter == EOF) refuse("the wisdom is cut short");
    text += static_cast<char>(letter);
  }
  return text + '\n';
}

constexpr std::string_view no_wisdom = "(quarterwave has no wisdom to store)\n";

using File = std::unique_ptr<FILE, int (*)(FILE*)>;

File open_file(const char* path, const char* mode) {
  File file(std::fopen(required(path, "the file's name"), mode), std::fclose);
  if (!file) refuse("cannot open ", path, ": ", std::strerror(errno));
  return file;
}

void write_text(const std::string& text, FILE* file) {
  if (std::fputs(text.c_str(), required(file, "the file")) < 0)
    refuse("cannot write: ", std::strerror(errno));
}

}  // namespace

namespace in_double {
#define QW_FFTW(name) fftw_##name
#define QW_FFTW_PREFIX "fftw_"
#define QW_FORTRAN(name) dfftw_##name
#define QW_FORTRAN_PREFIX "dfftw_"
using Real = double;
#include "interfaces/fftw/one_precision.inl"
#undef QW_FFTW
#undef QW_FFTW_PREFIX
#undef QW_FORTRAN
#undef QW_FORTRAN_PREFIX
}  // namespace in_double

namespace in_float {
#define QW_FFTW(name) fftwf_##name
#define QW_FFTW_PREFIX "fftwf_"
#define QW_FORTRAN(name) sfftw_##name
#define QW_FORTRAN_PREFIX "sfftw_"
using Real = float;
#include "interfaces/fftw/one_precision.inl"  // NOLINT(readability-duplicate-include)
#undef QW_FFTW
#undef QW_FFTW_PREFIX
#undef QW_FORTRAN
#undef QW_FORTRAN_PREFIX
}  // namespace in_float

}  // namespace qw::detail::fftw
