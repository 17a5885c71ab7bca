// Passes that go along a long line term by term.
#include <algorithm>

#include "host/cpu/phases.hpp"
#include "host/cpu/task.hpp"
#include "host/math/chirp.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// A complex array in which term `points` is term 0 again.
Fold cyclic(std::int64_t points) {
  Fold fold = complex_end(points, false).fold;
  fold.runs[0][1] = fold.runs[1][1] = {points, points + 1, 0, 0};
  return fold;
}

template <class T>
class Terms final : public Task<T> {
 public:
  Terms(TermStep step, const PointwisePass& pass, const std::vector<Dimension>& batch, double scale,
        const Kernels<T>& kernels)
      : kernels_(kernels),
        step_(step),
        pass_(pass),
        batch_(batch),
        scale_(static_cast<T>(scale)),
        phases_(step == TermStep::chirp_in ? pass.method.entry : pass.method.exit, pass.method.points,
                kernels.lanes) {
    const LineMethod& method = pass.method;
    const bool padded = step == TermStep::chirp_in || step == TermStep::filter;
    plain_ = cyclic(padded ? method.padded : method.points);
    terms_ = padded ? method.padded : method.points;
    if (step == TermStep::separate || (leaves() && method.exit.pair)) terms_ = method.points / 2 + 1;
    if (method.padded != 0) tables_ = chirp_tables<T>(method.points, method.padded);
    blocks_ = divide_up(terms_, block_terms);
    this->units = blocks_ * line_count(batch);
    this->reals = 2 * method.points * line_count(batch);
  }

  void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* /*scratch*/) const override {
    TermWork<T> work{step_, phases_.view(), {}, {}, {}, scale_};
    if (tables_) {
      const Factor<T>* table = (step_ == TermStep::filter ? tables_->spectrum : tables_->chirp).data();
      work.factors = interleaved(&table->re, 2);
    }
    for (std::int64_t unit = begin; unit < end; ++unit) {
      const auto [from_real, from_imaginary, to_real, to_imaginary] =
          at_line(operands, batch_, unit / blocks_);
      work.sources[0] = line(step_ == TermStep::chirp_in ? pass_.method.entry.fold : plain_, from_real,
                             from_imaginary, pass_.source_stride);
      work.destinations[0] =
          line(leaves() ? pass_.method.exit.fold : plain_, to_real, to_imaginary, pass_.destination_stride);
      for (const int which : {0, 1}) {
        if (step_ == TermStep::combine)
          work.sources[which] = interleaved(which == 0 ? from_real : from_imaginary, pass_.source_stride);
        if (step_ == TermStep::separate)
          work.destinations[which] =
              interleaved(which == 0 ? to_real : to_imaginary, pass_.destination_stride);
      }
      const std::int64_t first = unit % blocks_ * block_terms;
      kernels_.run_terms(work, first, std::min(terms_, first + block_terms));
    }
  }

 private:
  static constexpr std::int64_t block_terms = 4096;

  [[nodiscard]] bool leaves() const { return step_ == TermStep::chirp_out || step_ == TermStep::finish; }

  // Lines that are read and lines that are written share a type.
  static TermLine<T> line(const Fold& fold, const T* real, const T* imaginary, std::int64_t stride) {
    return {&fold, const_cast<T*>(real), const_cast<T*>(imaginary), stride};
  }

  [[nodiscard]] TermLine<T> interleaved(const T* array, std::int64_t stride) const {
    return line(plain_, array, array + 1, stride);
  }

  const Kernels<T>& kernels_;
  TermStep step_;
  PointwisePass pass_;
  std::vector<Dimension> batch_;
  T scale_;
  EndPhases<T> phases_;
  Fold plain_;
  std::shared_ptr<const ChirpTables<T>> tables_;
  std::int64_t terms_ = 0;
  std::int64_t blocks_ = 0;
};

}  // namespace

template <class T>
TaskPointer<T> make_terms_task(TermStep step, const PointwisePass& pass, const std::vector<Dimension>& batch,
                               double scale, const Kernels<T>& kernels) {
  return std::make_unique<Terms<T>>(step, pass, batch, scale, kernels);
}

template TaskPointer<float> make_terms_task(TermStep, const PointwisePass&, const std::vector<Dimension>&,
                                            double, const Kernels<float>&);
template TaskPointer<double> make_terms_task(TermStep, const PointwisePass&, const std::vector<Dimension>&,
                                             double, const Kernels<double>&);

}  // namespace qw::detail::cpu
