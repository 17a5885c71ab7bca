#include <mkl_dfti.h>
#include <mkl_service.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "bench/cpu/contenders.hpp"

namespace qw::bench {
namespace {

void check(MKL_LONG status) {
  if (status != DFTI_NO_ERROR) throw std::runtime_error(DftiErrorMessage(status));
}

}  // namespace

Run plan_mkl(const Case& c, const Arrays& arrays, int threads) {
  if (!c.is_fourier() || c.solve) return {};
  // MKL's idle threads would otherwise spin through the next contender's turn.
  setenv("KMP_BLOCKTIME", "1", 0);  // NOLINT(concurrency-mt-unsafe): no other thread reads the environment
  mkl_set_num_threads(threads);

  const DFTI_CONFIG_VALUE precision = c.f64 ? DFTI_DOUBLE : DFTI_SINGLE;
  const DFTI_CONFIG_VALUE domain = c.real ? DFTI_REAL : DFTI_COMPLEX;
  std::vector<MKL_LONG> lengths(c.lengths.begin(), c.lengths.end());
  DFTI_DESCRIPTOR_HANDLE made = nullptr;
  check(lengths.size() == 1
            ? (DftiCreateDescriptor)(&made, precision, domain, 1, lengths[0])
            : (DftiCreateDescriptor)(&made, precision, domain, std::ssize(lengths), lengths.data()));
  const std::shared_ptr<DFTI_DESCRIPTOR> plan(made,
                                              [](DFTI_DESCRIPTOR* handle) { DftiFreeDescriptor(&handle); });

  // A descriptor has one batch dimension: the inner one if there is one, and then the outer is a loop.
  const bool looped = c.inner > 1;
  const Problem problem = c.problem();
  const auto lay_out = [&](std::vector<MKL_LONG> strides, DFTI_CONFIG_PARAM axes,
                           DFTI_CONFIG_PARAM distance) {
    check(DftiSetValue(made, distance, looped ? strides.back() : strides.front()));
    strides.front() = 0;
    check(DftiSetValue(made, axes, strides.data()));
  };
  check(DftiSetValue(made, DFTI_PLACEMENT, c.in_place ? DFTI_INPLACE : DFTI_NOT_INPLACE));
  if (c.real) check(DftiSetValue(made, DFTI_CONJUGATE_EVEN_STORAGE, DFTI_COMPLEX_COMPLEX));
  check(DftiSetValue(made, DFTI_NUMBER_OF_TRANSFORMS, static_cast<MKL_LONG>(looped ? c.inner : c.batch)));
  lay_out(c.inverse ? problem.spectrum_strides : problem.signal_strides, DFTI_INPUT_STRIDES,
          DFTI_INPUT_DISTANCE);
  lay_out(c.inverse ? problem.signal_strides : problem.spectrum_strides, DFTI_OUTPUT_STRIDES,
          DFTI_OUTPUT_DISTANCE);
  check(DftiCommitDescriptor(made));

  const auto compute = c.inverse ? DftiComputeBackward : DftiComputeForward;
  const auto items = static_cast<std::size_t>(looped ? c.batch : 1);
  return [=, from = c.input_bytes() / items, to = c.output_bytes() / items] {
    for (std::size_t i = 0; i < items; ++i) {
      check(compute(plan.get(), static_cast<std::byte*>(arrays.input) + i * from,
                    static_cast<std::byte*>(arrays.output) + i * to));
    }
  };
}

std::string mkl_name() {
  MKLVersion version{};
  mkl_get_version(&version);
  return "MKL " + std::to_string(version.MajorVersion) + "." + std::to_string(version.UpdateVersion) +
         " for " + version.Processor;
}

}  // namespace qw::bench
