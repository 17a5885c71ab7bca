#include "bench/cpu/case.hpp"

#include <complex>
#include <map>
#include <utility>

namespace qw::bench {
namespace {

template <class Signal, class Spectrum>
Run plan_for(const Case& c, const Arrays& arrays, int threads) {
  Problem problem;
  problem.shape = {c.batch};
  for (const std::int64_t length : c.lengths) {
    problem.axes.push_back({static_cast<int>(problem.shape.size()), c.kind});
    problem.shape.push_back(length);
  }
  Options options;
  options.backend = Backend::cpu;
  options.threads = threads;
  return [plan = Plan<Signal, Spectrum>(problem, options), arrays] {
    plan.forward(static_cast<const Signal*>(arrays.input), static_cast<Spectrum*>(arrays.output));
  };
}

template <class T>
Run plan_in(const Case& c, const Arrays& arrays, int threads) {
  if (c.kind != Kind::dft) return plan_for<T, T>(c, arrays, threads);
  return c.real ? plan_for<T, std::complex<T>>(c, arrays, threads)
                : plan_for<std::complex<T>, std::complex<T>>(c, arrays, threads);
}

}  // namespace

std::string Case::name() const {
  static const std::map<Kind, std::string> kinds{{Kind::dft, "complex"},
                                                 {Kind::dct1, "dct1"},
                                                 {Kind::dct2, "dct2"},
                                                 {Kind::dct4, "dct4"},
                                                 {Kind::dst1, "dst1"}};
  std::string text = (real ? "real" : kinds.at(kind)) + (f64 ? " f64" : " f32");
  for (std::size_t i = 0; i < lengths.size(); ++i)
    text.append(1, i == 0 ? ' ' : 'x').append(std::to_string(lengths[i]));
  return text + " *" + std::to_string(batch);
}

std::int64_t Case::input_elements() const {
  std::int64_t elements = 1;
  for (const std::int64_t length : lengths) elements *= length;
  return elements;
}

std::int64_t Case::output_elements() const {
  return real ? input_elements() / lengths.back() * (lengths.back() / 2 + 1) : input_elements();
}

std::size_t Case::input_bytes() const {
  return static_cast<std::size_t>(batch * input_elements()) * (f64 ? 8 : 4) *
         (kind == Kind::dft && !real ? 2 : 1);
}

std::size_t Case::output_bytes() const {
  return static_cast<std::size_t>(batch * output_elements()) * (f64 ? 8 : 4) * (kind == Kind::dft ? 2 : 1);
}

std::vector<Case> all_cases() {
  const std::vector<std::pair<std::vector<std::int64_t>, std::int64_t>> sizes{
      {{64}, 4096},      {{1024}, 1},          {{1024}, 256},       {{1000}, 256},
      {{1009}, 256},     {{65536}, 1},         {{1 << 22}, 1},      {{256, 256}, 16},
      {{2048, 2048}, 1}, {{128, 128, 128}, 1}, {{256, 256, 256}, 1}};
  std::vector<Case> cases;
  for (const bool f64 : {false, true}) {
    for (const auto& [kind, real] : {std::pair(Kind::dft, false), {Kind::dft, true}, {Kind::dct2, false}}) {
      for (const auto& [lengths, batch] : sizes) cases.push_back({kind, real, f64, lengths, batch});
    }
    cases.push_back({Kind::dct2, false, f64, {8, 8}, 16384});
    cases.push_back({Kind::dct1, false, f64, {1025}, 256});
    cases.push_back({Kind::dst1, false, f64, {1023}, 256});
    cases.push_back({Kind::dst1, false, f64, {127, 127, 127}, 1});
    cases.push_back({Kind::dct4, false, f64, {1024}, 256});
  }
  return cases;
}

Run plan_ours(const Case& c, const Arrays& arrays, int threads) {
  return c.f64 ? plan_in<double>(c, arrays, threads) : plan_in<float>(c, arrays, threads);
}

}  // namespace qw::bench
