// Passes that go along a long line, and take each term with its mirror.
#include <algorithm>

#include "host/cpu/ends/segmented_end.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// A unit is a block of couples in one line.
template <class T>
class CouplesTask : public Task<T> {
 public:
  void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* /*scratch*/) const final {
    for (std::int64_t unit = begin; unit < end; ++unit) {
      // Couple 0 is apart from the rest, whose vectors then fill the blocks.
      const std::int64_t block = unit % blocks_;
      run_couples(at_line(operands, batch_, unit / blocks_), block == 0 ? 0 : block * block_couples + 1,
                  std::min(couples_, (block + 1) * block_couples + 1));
    }
  }

 protected:
  CouplesTask(std::int64_t couples, const std::vector<Dimension>& batch)
      : batch_(batch), couples_(couples), blocks_(divide_up(couples, block_couples)) {
    this->units = blocks_ * line_count(batch);
    this->reals = 4 * couples * line_count(batch);
  }

  virtual void run_couples(const Operands<T>& line, std::int64_t begin, std::int64_t end) const = 0;

 private:
  static constexpr std::int64_t block_couples = 4096;

  std::vector<Dimension> batch_;
  std::int64_t couples_;
  std::int64_t blocks_;
};

template <class T>
class LongEnd final : public CouplesTask<T> {
 public:
  LongEnd(bool leaving, SegmentedEnd<T> end, const std::vector<Dimension>& batch)
      : CouplesTask<T>(end.couples(), batch), leaving_(leaving), end_(std::move(end)) {}

 private:
  void run_couples(const Operands<T>& line, std::int64_t begin, std::int64_t end) const override {
    // Lines that are read and lines that are written share a type.
    const Rows<T> source{const_cast<T*>(line.source_real), const_cast<T*>(line.source_imaginary)};
    const Rows<T> destination{line.destination_real, line.destination_imaginary};
    end_.run(begin, end, leaving_ ? destination : source, leaving_ ? source : destination);
  }

  bool leaving_;
  SegmentedEnd<T> end_;
};

template <class T>
class TwoSpectra final : public CouplesTask<T> {
 public:
  TwoSpectra(const PointwisePass& pass, const std::vector<Dimension>& batch)
      : CouplesTask<T>(
            pass.action == PointwisePass::Action::separate ? pass.method.points / 2 + 1 : pass.method.points,
            batch),
        pass_(pass) {}

 private:
  void run_couples(const Operands<T>& line, std::int64_t begin, std::int64_t end) const override {
    const std::int64_t from = pass_.source_stride;
    const std::int64_t to = pass_.destination_stride;
    const T* const sources[2] = {line.source_real, line.source_imaginary};
    T* const destinations[2] = {line.destination_real, line.destination_imaginary};
    for (std::int64_t k = begin; k < end && pass_.action == PointwisePass::Action::combine; ++k) {
      const auto spectrum = [&](int which) {
        return Factor<T>{sources[which][k * from], sources[which][k * from + 1]};
      };
      const Factor<T> term = plus_i(spectrum(0), spectrum(1));
      destinations[0][k * to] = term.re;
      destinations[1][k * to] = term.im;
    }
    for (std::int64_t k = begin; k < end && pass_.action == PointwisePass::Action::separate; ++k) {
      const std::int64_t mirror = k == 0 ? 0 : pass_.method.points - k;
      Factor<T> spectra[2];
      separate_spectra<T>({sources[0][k * from], sources[1][k * from]},
                          {sources[0][mirror * from], sources[1][mirror * from]}, spectra);
      for (const int which : {0, 1}) {
        destinations[which][mirror * to] = destinations[which][k * to] = spectra[which].re;
        destinations[which][mirror * to + 1] = -spectra[which].im;
        destinations[which][k * to + 1] = spectra[which].im;
      }
    }
  }

  PointwisePass pass_;
};

}  // namespace

template <class T>
TaskPointer<T> make_end_task(bool leaving, const PointwisePass& pass, const std::vector<Dimension>& batch,
                             double scale, const Kernels<T>& kernels) {
  const LineMethod& method = pass.method;
  return std::make_unique<LongEnd<T>>(
      leaving,
      leaving ? SegmentedEnd<T>(method.exit, method.points, true, pass.destination_stride, pass.source_stride,
                                scale, kernels)
              : SegmentedEnd<T>(method.entry, method.points, false, pass.source_stride,
                                pass.destination_stride, scale, kernels),
      batch);
}

template <class T>
TaskPointer<T> make_two_spectra_task(const PointwisePass& pass, const std::vector<Dimension>& batch) {
  return std::make_unique<TwoSpectra<T>>(pass, batch);
}

template TaskPointer<float> make_end_task(bool, const PointwisePass&, const std::vector<Dimension>&, double,
                                          const Kernels<float>&);
template TaskPointer<double> make_end_task(bool, const PointwisePass&, const std::vector<Dimension>&, double,
                                           const Kernels<double>&);
template TaskPointer<float> make_two_spectra_task(const PointwisePass&, const std::vector<Dimension>&);
template TaskPointer<double> make_two_spectra_task(const PointwisePass&, const std::vector<Dimension>&);

}  // namespace qw::detail::cpu
