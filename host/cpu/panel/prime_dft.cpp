#include "host/cpu/panel/prime_dft.hpp"

#include <algorithm>
#include <cmath>

#include "host/math/chirp.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {

namespace {

template <class T>
double convolution_cost(const LineMethod& method, const Kernels<T>& kernels) {
  constexpr double product = 9;
  if (suits_rader(method.points)) return 2 * dft_cost(method.points - 1, kernels) + product;
  if (method.padded == 0) return HUGE_VAL;
  return (2 * dft_cost(method.padded, kernels) + 2.5 * product) * static_cast<double>(method.padded) /
         static_cast<double>(method.points);
}

}  // namespace

template <class T>
bool is_convolution(const LineMethod& method, const Kernels<T>& kernels) {
  return method.padded != 0 || (method.points > largest_butterfly &&
                                convolution_cost(method, kernels) < dft_cost(method.points, kernels));
}

template <class T>
double dft_cost(const LineMethod& method, const Kernels<T>& kernels) {
  return is_convolution(method, kernels) ? convolution_cost(method, kernels)
                                         : dft_cost(method.points, kernels);
}

template <class T>
PrimeDft<T>::PrimeDft(const LineMethod& method, const Kernels<T>& kernels)
    : kernels_(kernels),
      rader_(suits_rader(method.points)),
      first_(rader_ ? method.points - 1 : method.padded, kernels),
      second_(rader_ ? method.points - 1 : method.padded, kernels, true) {
  rader_ ? prepare_rader(method.points) : prepare_bluestein(method);
}

template <class T>
void PrimeDft<T>::set_filter(const std::vector<Factor<T>>& spectrum) {
  const std::vector<Slot> between = narrowed(first_.output_slots());
  for (std::size_t k = 0; k < between.size(); ++k) filter_.push_back({between[k], spectrum[k]});
  std::ranges::sort(filter_, {}, &Twist<T>::slot);
}

template <class T>
void PrimeDft<T>::prepare_rader(std::int64_t points) {
  const RaderTables<T> tables = rader_tables<T>(points);
  const std::vector<TileSlot> places = first_.input_slots();
  set_filter(tables.spectrum);
  // Term 0 has a row of its own. Result g^-q comes out at place -q, so it is where term g^-q went in.
  input_slots_.assign(static_cast<std::size_t>(points), static_cast<TileSlot>(first_.end_slot()));
  for (std::size_t q = 0; q < places.size(); ++q)
    input_slots_[static_cast<std::size_t>(tables.powers[q])] = places[q];
  output_slots_ = input_slots_;
}

template <class T>
void PrimeDft<T>::prepare_bluestein(const LineMethod& method) {
  const auto tables = chirp_tables<T>(method.points, method.padded);
  const std::vector<Slot> places = narrowed(first_.input_slots());
  set_filter(tables->spectrum);
  for (std::size_t j = 0; j < places.size(); ++j) {
    if (j >= tables->chirp.size()) {
      for (const Slot slot : {places[j], places[j] + kernels_.lanes}) zeros_.push_back({slot, slot, 0});
      continue;
    }
    chirp_in_.push_back({places[j], tables->chirp[j]});
    chirp_out_.push_back({places[(places.size() - j) % places.size()], tables->chirp[j]});
    input_slots_.push_back(static_cast<TileSlot>(chirp_in_.back().slot));
    output_slots_.push_back(static_cast<TileSlot>(chirp_out_.back().slot));
  }
}

template <class T>
void PrimeDft<T>::run(const Panels<T>& panels) const {
  for (std::int64_t p = 0; p < panels.count; ++p) {
    const Panels<T> panel{panels.data + p * panels.pitch, panels.pitch, 1};
    const auto multiply = [&](const std::vector<Twist<T>>& factors, std::size_t first) {
      kernels_.twist(factors.data() + first, static_cast<std::int64_t>(factors.size() - first), {}, panel);
    };
    if (!rader_) {
      multiply(chirp_in_, 0);
      kernels_.patch(zeros_.data(), std::ssize(zeros_), panel);
    }
    first_.run(panel);
    multiply(filter_, rader_ ? 1 : 0);
    // Result 0 is term 0 plus the sum of the others. Every other result gets term 0 through the second DFT.
    for (int i = 0; rader_ && i < 2 * kernels_.lanes; ++i) {
      T& own = panel.data[first_.end_slot() + i];
      const T sum = panel.data[i];
      panel.data[i] = own + sum * filter_.front().factor.re;
      own += sum;
    }
    second_.run(panel);
    if (!rader_) multiply(chirp_out_, 0);
  }
}

template bool is_convolution(const LineMethod&, const Kernels<float>&);
template bool is_convolution(const LineMethod&, const Kernels<double>&);
template double dft_cost(const LineMethod&, const Kernels<float>&);
template double dft_cost(const LineMethod&, const Kernels<double>&);
template class PrimeDft<float>;
template class PrimeDft<double>;

}  // namespace qw::detail::cpu
