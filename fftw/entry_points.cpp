// The functions that libquarterwave_fftw exports, once for each precision.
#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <cstring>
#include <string_view>

#include "fftw/plan.hpp"
#include "host/api/facade.hpp"
#include "host/api/last_error.hpp"
#include "host/api/text.hpp"

// A copy of a plan shares it.
struct fftw_plan_s {  // NOLINT(readability-identifier-naming)
  std::shared_ptr<const qw::detail::fftw::Plan> plan;
};
struct fftwf_plan_s : fftw_plan_s {};  // NOLINT(readability-identifier-naming)

namespace qw::detail::fftw {
namespace {

thread_local ErrorText last_error{};

template <class Body>
void guarded(const Body& body) noexcept {
  last_error[0] = '\0';
  status_of(last_error, body);
}

const Plan& plan_of(const fftw_plan_s* handle) {
  if (handle == nullptr) refuse("the plan is a null pointer");
  return *handle->plan;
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
  constexpr std::size_t alignment = 64;
  std::size_t bytes = 0;
  void* memory = nullptr;
  return __builtin_mul_overflow(count, each, &bytes) ||
                 posix_memalign(&memory, alignment, std::max<std::size_t>(bytes, 1)) != 0
             ? nullptr
             : memory;
}

/// Reads past one piece of wisdom, ours or FFTW's, which is a list in parentheses. Returns 1 if there was
/// one.
template <class Next>
int skip_wisdom(const Next& next) {
  int letter = next();
  while (letter != EOF && std::isspace(letter) != 0) letter = next();
  if (letter != '(') return 0;
  for (int depth = 1; depth > 0; depth += letter == '(' ? 1 : letter == ')' ? -1 : 0) {
    letter = next();
    if (letter == EOF) return 0;
  }
  return 1;
}

constexpr std::string_view no_wisdom = "(quarterwave has no wisdom to store)\n";

}  // namespace

namespace in_double {
#define QW_FFTW(name) fftw_##name
using Real = double;
#include "fftw/one_precision.inl"
#undef QW_FFTW
}  // namespace in_double

namespace in_float {
#define QW_FFTW(name) fftwf_##name
using Real = float;
#include "fftw/one_precision.inl"  // NOLINT(readability-duplicate-include)
#undef QW_FFTW
}  // namespace in_float

}  // namespace qw::detail::fftw

const char* qw_fftw_last_error() { return qw::detail::fftw::last_error.data(); }
