// The planner's transform may read fewer elements than it transforms. Each kind must then give what it gives
// for the same input with zeros after it.
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "host/dispatch/executor.hpp"
#include "host/plan/planner.hpp"
#include "tests/support/backend.hpp"

namespace qw::test {
namespace {

class ZeroPadding : public BackendTest {
 protected:
  /// Three lines, each at a pitch of `length` elements.
  static std::vector<double> transformed(detail::Operation operation, std::int64_t length,
                                         std::int64_t stored, const std::vector<double>& input,
                                         const detail::LimitOverrides& limits) {
    using detail::Operation;
    const int in = operation == Operation::dft || operation == Operation::half_to_real ? 2 : 1;
    const int out = operation == Operation::dft || operation == Operation::real_to_half ? 2 : 1;
    const auto storage = [](int width) {
      return width == 2 ? detail::Storage::interleaved : detail::Storage::real;
    };
    const detail::Transform transform{detail::Precision::f64,
                                      storage(in),
                                      storage(out),
                                      {{0, operation, length, in, out, {0, stored}}},
                                      {{3, 2 * length, 2 * length}},
                                      1};
    const auto schedule = [&](const detail::Limits& given, std::size_t workspace_limit) {
      return make_schedule(transform, detail::Placement::keep_input, given, workspace_limit);
    };
    Options options;
    options.backend = on_cpu() ? Backend::cpu : Backend::cuda;
    const detail::Executor executor({{"forward", schedule}}, 0, options, limits);

    std::vector<double> output(input.size());
    const detail::Footprint from({3, 2 * length}, {}, 1, "input");
    const detail::Footprint to({3, out * output_length(transform.axes[0])}, {2 * length, 1}, 1, "output");
    executor.run(0, {{detail::Operand({input.data()}, from, transform.precision, "input"),
                      {},
                      detail::Operand({output.data()}, to, transform.precision, "output"),
                      {}},
                     {},
                     {}});
    return output;
  }

  static void check(detail::Operation operation, std::int64_t length, std::int64_t stored,
                    const detail::LimitOverrides& limits) {
    const std::int64_t width =
        operation == detail::Operation::dft || operation == detail::Operation::half_to_real ? 2 : 1;
    std::vector<double> padded(6 * length);
    std::vector<double> poisoned(padded.size(), NAN);
    for (std::int64_t i = 0; i < 6 * length; ++i) {
      if (i % (2 * length) < width * stored)
        padded[i] = poisoned[i] = std::sin(static_cast<double>(i * i + 1));
    }
    const std::vector<double> expected = transformed(operation, length, -1, padded, limits);
    const std::vector<double> got = transformed(operation, length, stored, poisoned, limits);
    for (std::size_t i = 0; i < got.size(); ++i) {
      ASSERT_NEAR(got[i], expected[i], 1e-12)
          << "operation " << static_cast<int>(operation) << ", " << stored << " of " << length;
    }
  }
};

TEST_P(ZeroPadding, AShortInputEqualsAPaddedOne) {
  const detail::Limits small{.tile_bytes = 1024};
  for (int code = 0; code <= static_cast<int>(detail::Operation::hartley); ++code) {
    const auto operation = static_cast<detail::Operation>(code);
    const bool packed =
        operation == detail::Operation::real_to_packed || operation == detail::Operation::packed_to_real;
    for (const std::int64_t length : {24, 45, 200, 225}) {
      if (packed && length % 2 != 0) continue;
      for (const std::int64_t stored : {std::int64_t{1}, length / 3, length / 2}) {
        check(operation, length, stored, {});
        check(operation, length, stored, {small, small});
      }
    }
  }
}

QW_RUN_ON(ZeroPadding, both_backends());

}  // namespace
}  // namespace qw::test
