#include <fftw3.h>

#include <array>
#include <cmath>
#include <memory>
#include <numbers>
#include <type_traits>

#include "bench/cpu/contenders.hpp"

namespace qw::bench {
namespace {

template <class T>
struct Fftw;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define QW_FFTW_OF(Real, prefix)                                             \
  template <>                                                                \
  struct Fftw<Real> {                                                        \
    using Complex = prefix##complex;                                         \
    static constexpr auto start_threads = prefix##init_threads;              \
    static constexpr auto use_threads = prefix##plan_with_nthreads;          \
    static constexpr auto complex = prefix##plan_guru64_dft;                 \
    static constexpr auto to_half = prefix##plan_guru64_dft_r2c;             \
    static constexpr auto from_half = prefix##plan_guru64_dft_c2r;           \
    static constexpr auto trigonometric = prefix##plan_guru64_r2r;           \
    static constexpr auto execute = prefix##execute;                         \
    static constexpr auto destroy = prefix##destroy_plan;                    \
    static constexpr auto read_wisdom = prefix##import_wisdom_from_filename; \
    static constexpr auto write_wisdom = prefix##export_wisdom_to_filename;  \
  }
// NOLINTEND(bugprone-macro-parentheses)
QW_FFTW_OF(double, fftw_);
QW_FFTW_OF(float, fftwf_);

std::string& wisdom_path() {
  static std::string path;
  return path;
}

fftw_r2r_kind r2r_kind(Kind kind, bool inverse) {
  constexpr std::array forward{FFTW_REDFT00, FFTW_REDFT10, FFTW_REDFT01, FFTW_REDFT11,
                               FFTW_RODFT00, FFTW_RODFT10, FFTW_RODFT01, FFTW_RODFT11};
  const auto index = static_cast<std::size_t>(kind) - static_cast<std::size_t>(Kind::dct1);
  return forward.at(inverse && (index % 4 == 1 || index % 4 == 2) ? index ^ 3U : index);
}

template <class T>
Run plan_transform(const Case& c, const Arrays& arrays) {
  using Library = Fftw<T>;
  const Problem problem = c.problem();
  const auto& from = c.inverse ? problem.spectrum_strides : problem.signal_strides;
  const auto& to = c.inverse ? problem.signal_strides : problem.spectrum_strides;
  std::vector<fftw_iodim64> axes;
  std::vector<fftw_iodim64> batch;
  for (std::size_t i = 0; i < problem.shape.size(); ++i)
    (i == 0 || i > c.lengths.size() ? batch : axes).push_back({problem.shape[i], from[i], to[i]});

  const auto plan_with = [&]<class In, class Out>(auto planner, In* /*input*/, Out* /*output*/,
                                                  auto... more) {
    return planner(static_cast<int>(axes.size()), axes.data(), 2, batch.data(),
                   static_cast<In*>(arrays.input), static_cast<Out*>(arrays.output), more..., FFTW_MEASURE);
  };
  T* const real = nullptr;
  typename Library::Complex* const complex = nullptr;
  const auto make = [&] {
    if (c.real)
      return c.inverse ? plan_with(Library::from_half, complex, real)
                       : plan_with(Library::to_half, real, complex);
    if (c.is_fourier()) return plan_with(Library::complex, complex, complex, c.inverse ? 1 : -1);
    const std::vector<fftw_r2r_kind> kinds(axes.size(), r2r_kind(c.kind, c.inverse));
    return plan_with(Library::trigonometric, real, real, kinds.data());
  };
  const std::shared_ptr<std::remove_pointer_t<decltype(make())>> plan(make(), Library::destroy);
  return plan ? Run([plan] { Library::execute(plan.get()); }) : Run();
}

/// Forward, a division by the sum of three eigenvalues, and back.
template <class T>
Run plan_solve(Case c, const Arrays& arrays) {
  c.solve = false;
  const auto buffer = std::make_shared<Buffer<T>>(c.real ? c.output_bytes() / sizeof(T) : 0, Memory::host);
  T* spectrum = c.real ? buffer->data() : static_cast<T*>(arrays.output);
  const Run forward = plan_transform<T>(c, {arrays.input, spectrum});
  c.inverse = true;
  const Run inverse = plan_transform<T>(c, {spectrum, arrays.output});

  // The tables hold the scale of the round trip too, and the last has an entry for each real of a row.
  const auto round_trip = static_cast<double>(c.points() * (c.real ? 1 : 8));
  std::array<std::vector<T>, 3> eigenvalues;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const bool halved = c.real && axis == 2;
    const std::int64_t n = c.lengths[axis];
    for (std::int64_t k = 0; k < (halved ? n / 2 + 1 : n); ++k) {
      const double sine =
          std::sin(std::numbers::pi * static_cast<double>(k) / static_cast<double>(c.real ? n : 2 * n));
      eigenvalues.at(axis).insert(eigenvalues.at(axis).end(), halved ? 2 : 1,
                                  static_cast<T>(-4 * sine * sine * round_trip));
    }
  }
  return [=, keep = buffer] {
    forward();
    T* value = spectrum;
    for (const T x : eigenvalues[0]) {
      for (const T y : eigenvalues[1]) {
        for (const T z : eigenvalues[2]) *value++ /= x + y + z;
      }
    }
    std::fill_n(spectrum, c.real ? 2 : 1, T{0});
    inverse();
  };
}

template <class T>
Run plan_in(const Case& c, const Arrays& arrays, int threads) {
  using Library = Fftw<T>;
  const std::string wisdom = wisdom_path() + (c.f64 ? ".f64" : ".f32");
  [[maybe_unused]] static const int started = Library::start_threads();
  [[maybe_unused]] static const bool read =
      !wisdom_path().empty() && Library::read_wisdom(wisdom.c_str()) != 0;
  Library::use_threads(threads);
  Run run = c.solve ? plan_solve<T>(c, arrays) : plan_transform<T>(c, arrays);
  if (!wisdom_path().empty()) Library::write_wisdom(wisdom.c_str());
  return run;
}

}  // namespace

Run plan_fftw(const Case& c, const Arrays& arrays, int threads) {
  return c.f64 ? plan_in<double>(c, arrays, threads) : plan_in<float>(c, arrays, threads);
}

std::string fftw_name() { return fftw_version; }

void keep_fftw_wisdom(const std::string& path) { wisdom_path() = path; }

}  // namespace qw::bench
