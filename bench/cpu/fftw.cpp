// FFTW, and our stand-in for it. They have the same names, so both are loaded at run time.
#include <dlfcn.h>
#include <fftw3.h>

#include <array>
#include <cmath>
#include <memory>
#include <numbers>
#include <stdexcept>

#include "bench/cpu/contenders.hpp"

namespace qw::bench {
namespace {

/// FFTW's interface in one precision, from whichever library was loaded.
template <class T>
class Library {
 public:
  explicit Library(const char* file) : handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) throw std::runtime_error(std::string("cannot load ") + file);
    function<int>("init_threads")();
  }

  template <class Result, class... Arguments>
  [[nodiscard]] auto function(const std::string& name) const {
    const std::string symbol = (sizeof(T) == sizeof(float) ? "fftwf_" : "fftw_") + name;
    void* found = dlsym(handle_, symbol.c_str());
    if (found == nullptr) throw std::runtime_error("there is no " + symbol);
    return reinterpret_cast<Result (*)(Arguments...)>(found);
  }

  template <class Result, class... Arguments>
  Result call(const std::string& name, Arguments... arguments) const {  // NOLINT(modernize-use-nodiscard)
    return function<Result, Arguments...>(name)(arguments...);
  }

 private:
  void* handle_;
};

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
Run plan_transform(const Library<T>& library, const Case& c, const Arrays& arrays) {
  const Problem problem = c.problem();
  const auto& from = c.inverse ? problem.spectrum_strides : problem.signal_strides;
  const auto& to = c.inverse ? problem.signal_strides : problem.spectrum_strides;
  std::vector<fftw_iodim64> axes;
  std::vector<fftw_iodim64> batch;
  for (std::size_t i = 0; i < problem.shape.size(); ++i)
    (i == 0 || i > c.lengths.size() ? batch : axes).push_back({problem.shape[i], from[i], to[i]});

  const auto plan_with = [&](const std::string& planner, auto... more) {
    return library.template call<void*>("plan_guru64_" + planner, static_cast<int>(axes.size()), axes.data(),
                                        2, batch.data(), arrays.input, arrays.output, more..., FFTW_MEASURE);
  };
  const auto make = [&] {
    if (c.real) return plan_with(c.inverse ? "dft_c2r" : "dft_r2c");
    if (c.is_fourier()) return plan_with("dft", c.inverse ? 1 : -1);
    const std::vector<fftw_r2r_kind> kinds(axes.size(), r2r_kind(c.kind, c.inverse));
    return plan_with("r2r", kinds.data());
  };
  void* const made = make();
  if (made == nullptr) return {};
  const std::shared_ptr<void> plan(made, library.template function<void, void*>("destroy_plan"));
  return [plan, execute = library.template function<void, void*>("execute")] { execute(plan.get()); };
}

/// Forward, a division by the sum of three eigenvalues, and back.
template <class T>
Run plan_solve(const Library<T>& library, Case c, const Arrays& arrays) {
  c.solve = false;
  const auto buffer = std::make_shared<Buffer<T>>(c.real ? c.output_bytes() / sizeof(T) : 0, Memory::host);
  T* spectrum = c.real ? buffer->data() : static_cast<T*>(arrays.output);
  const Run forward = plan_transform<T>(library, c, {arrays.input, spectrum});
  c.inverse = true;
  const Run inverse = plan_transform<T>(library, c, {spectrum, arrays.output});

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
  static const Library<T> library(c.f64 ? QW_FFTW_DOUBLE : QW_FFTW_FLOAT);
  const std::string wisdom = wisdom_path() + (c.f64 ? ".f64" : ".f32");
  [[maybe_unused]] static const bool read =
      !wisdom_path().empty() &&
      library.template call<int>("import_wisdom_from_filename", wisdom.c_str()) != 0;
  library.template call<void>("plan_with_nthreads", threads);
  Run run = c.solve ? plan_solve<T>(library, c, arrays) : plan_transform<T>(library, c, arrays);
  if (!wisdom_path().empty()) library.template call<int>("export_wisdom_to_filename", wisdom.c_str());
  return run;
}

template <class T>
Run plan_relinked_in(const Case& c, const Arrays& arrays, int threads) {
  static const Library<T> library(QW_FFTW_OURS);
  library.template call<void>("plan_with_nthreads", threads);
  return c.solve ? Run() : plan_transform<T>(library, c, arrays);
}

}  // namespace

Run plan_fftw(const Case& c, const Arrays& arrays, int threads) {
  return c.f64 ? plan_in<double>(c, arrays, threads) : plan_in<float>(c, arrays, threads);
}

Run plan_relinked(const Case& c, const Arrays& arrays, int threads) {
  return c.f64 ? plan_relinked_in<double>(c, arrays, threads) : plan_relinked_in<float>(c, arrays, threads);
}

std::string fftw_name() {
  return reinterpret_cast<const char*>(Library<double>(QW_FFTW_DOUBLE).function<void>("version"));
}

void keep_fftw_wisdom(const std::string& path) { wisdom_path() = path; }

}  // namespace qw::bench
