#include <fftw3.h>

#include <map>
#include <memory>
#include <type_traits>

#include "bench/cpu/case.hpp"

namespace qw::bench {
namespace {

template <class T>
struct Fftw;

template <>
struct Fftw<double> {
  using Complex = fftw_complex;
  static constexpr auto start_threads = fftw_init_threads;
  static constexpr auto use_threads = fftw_plan_with_nthreads;
  static constexpr auto complex = fftw_plan_many_dft;
  static constexpr auto real = fftw_plan_many_dft_r2c;
  static constexpr auto trigonometric = fftw_plan_many_r2r;
  static constexpr auto execute = fftw_execute;
  static constexpr auto destroy = fftw_destroy_plan;
};

template <>
struct Fftw<float> {
  using Complex = fftwf_complex;
  static constexpr auto start_threads = fftwf_init_threads;
  static constexpr auto use_threads = fftwf_plan_with_nthreads;
  static constexpr auto complex = fftwf_plan_many_dft;
  static constexpr auto real = fftwf_plan_many_dft_r2c;
  static constexpr auto trigonometric = fftwf_plan_many_r2r;
  static constexpr auto execute = fftwf_execute;
  static constexpr auto destroy = fftwf_destroy_plan;
};

template <class T>
Run plan_in(const Case& c, const Arrays& arrays, int threads) {
  using Library = Fftw<T>;
  [[maybe_unused]] static const int started = Library::start_threads();
  Library::use_threads(threads);

  const std::vector<int> lengths(c.lengths.begin(), c.lengths.end());
  const auto plan_with = [&](auto planner, auto* input, auto* output, auto... more) {
    return planner(static_cast<int>(lengths.size()), lengths.data(), static_cast<int>(c.batch), input,
                   nullptr, 1, static_cast<int>(c.input_elements()), output, nullptr, 1,
                   static_cast<int>(c.output_elements()), more..., FFTW_MEASURE);
  };
  auto* reals = static_cast<T*>(arrays.input);
  auto* spectrum = static_cast<typename Library::Complex*>(arrays.output);
  const auto make = [&] {
    if (c.real) return plan_with(Library::real, reals, spectrum);
    if (c.kind == Kind::dft)
      return plan_with(Library::complex, static_cast<typename Library::Complex*>(arrays.input), spectrum,
                       FFTW_FORWARD);
    static const std::map<Kind, fftw_r2r_kind> names{{Kind::dct1, FFTW_REDFT00},
                                                     {Kind::dct2, FFTW_REDFT10},
                                                     {Kind::dct4, FFTW_REDFT11},
                                                     {Kind::dst1, FFTW_RODFT00}};
    const std::vector<fftw_r2r_kind> kinds(lengths.size(), names.at(c.kind));
    return plan_with(Library::trigonometric, reals, static_cast<T*>(arrays.output), kinds.data());
  };
  const std::shared_ptr<std::remove_pointer_t<decltype(make())>> plan(make(), Library::destroy);
  return plan ? Run([plan] { Library::execute(plan.get()); }) : Run();
}

}  // namespace

Run plan_fftw(const Case& c, const Arrays& arrays, int threads) {
  return c.f64 ? plan_in<double>(c, arrays, threads) : plan_in<float>(c, arrays, threads);
}

std::string fftw_name() { return fftw_version; }

}  // namespace qw::bench
