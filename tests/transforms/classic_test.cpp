// qw::classic against its formulas, on host and device pointers.
#include <gtest/gtest.h>
#include <malloc.h>

#include <algorithm>
#include <complex>
#include <functional>
#include <limits>
#include <utility>

#include <quarterwave/classic.hpp>

#include "tests/simulator/control.hpp"
#include "tests/support/backend.hpp"
#include "tests/support/gpu.hpp"
#include "tests/support/guarded_array.hpp"

namespace qw::test {
namespace {

constexpr Precision precisions[] = {Precision::f32, Precision::f64};

/// The formulas' n. The last ones need several passes on a GPU.
Shape lengths() {
  Shape list{100, 127, 256, 360, 1009, 4096, 1 << 16};
  for (std::int64_t n = 20; n >= 1; --n) list.insert(list.begin(), n);
  return list;
}

std::int64_t batch_for(std::int64_t n) { return n > 2000 ? 1 : 2 + 200 / n; }

Line line_of(const double* values, std::int64_t count, bool complex) {
  Line line(count);
  for (std::int64_t j = 0; j < count; ++j) {
    line[j] = complex ? Complex(values[2 * j], values[2 * j + 1]) : Complex(values[j], 0);
  }
  return line;
}

/// Applies a formula to each item of a batch.
ExactValues per_item(const Values& input, std::int64_t batch, bool from_complex, bool to_complex,
                     const std::function<Line(Line)>& formula) {
  const std::int64_t reals = std::ssize(input) / batch;
  ExactValues result;
  for (std::int64_t item = 0; item < batch; ++item) {
    for (const Complex& z :
         formula(line_of(&input[item * reals], reals / (from_complex ? 2 : 1), from_complex))) {
      result.push_back(z.real());
      if (to_complex) result.push_back(z.imag());
    }
  }
  return result;
}

/// The sums of h_j exp(isign 2 pi i jk / n).
Line fourier_sums(Line h, int isign) {
  const auto conjugate_if_positive = [&] {
    for (Complex& z : h) z = isign > 0 ? std::conj(z) : z;
  };
  conjugate_if_positive();
  h = TrigonometricSums(std::ssize(h), {std::ssize(h)}, Summation::automatic).exponential(h);
  conjugate_if_positive();
  return h;
}

/// Random full spectra of real arrays.
Values hermitian_spectra(std::int64_t n, std::int64_t batch, Precision precision, std::uint64_t seed) {
  Values values = random_values(2 * n * batch, precision, seed);
  for (std::int64_t item = 0; item < batch; ++item) {
    double* bins = &values[2 * n * item];
    for (std::int64_t k = 0; 2 * k <= n; ++k) {
      const std::int64_t mirror = (n - k) % n;
      bins[2 * mirror] = bins[2 * k];
      bins[2 * mirror + 1] = mirror == k ? 0 : -bins[2 * k + 1];
    }
  }
  return values;
}

template <class T>
std::complex<T>* as_complex(T* reals) {
  return reinterpret_cast<std::complex<T>*>(reals);
}

/// An argument of a routine, with guards around it.
class Argument {
 public:
  Argument(Space space, Precision precision, const Values& values)
      : layout_{{std::ssize(values)}, {1}}, array_(space, precision, layout_.span(), "argument") {
    array_.put(layout_, 0, values);
    array_.upload();
  }

  template <class T>
  [[nodiscard]] T* as(const T* /*type*/) const {
    return static_cast<T*>(array_.at(0));
  }

  Values values() {
    array_.download();
    Values result = array_.take(layout_, 0);
    array_.check_the_rest();
    return result;
  }

 private:
  Layout layout_;
  GuardedArray array_;
};

/// Calls `routine` with a null pointer to the real type.
template <class Routine>
void with_type(Precision precision, const Routine& routine) {
  if (precision == Precision::f32) {
    routine(static_cast<float*>(nullptr));
  } else {
    routine(static_cast<double*>(nullptr));
  }
}

class Classic : public BackendTest {
 protected:
  /// Calls test(precision, n, batch) for each length.
  static void sweep(
      const std::function<testing::AssertionResult(Precision, std::int64_t, std::int64_t)>& test,
      bool even_only = false) {
    for (const std::int64_t n : lengths()) {
      for (const Precision precision : precisions) {
        if (even_only && n % 2 != 0) continue;
        ASSERT_TRUE(test(precision, n, batch_for(n)))
            << "n " << n << ", batch " << batch_for(n) << ", " << real_bytes(precision) << "-byte reals";
      }
    }
  }

  /// What an in-place routine makes of the input.
  template <class Routine>
  static Values after(Precision precision, const Values& input, const Routine& routine) {
    Argument data(backend().space(), precision, input);
    with_type(precision, [&](auto* type) { routine(data.as(type)); });
    return data.values();
  }

  static double bound(Precision precision, std::int64_t n) {
    return error_bound(Family{}.along({n}, {0}).problem, precision);
  }

  static void check_four1(int isign) {
    sweep([&](Precision precision, std::int64_t n, std::int64_t batch) {
      const Values h = random_values(2 * n * batch, precision, n);
      return ErrorMeter()
          .add(
              after(precision, h, [&](auto* data) { classic::four1(as_complex(data), n, isign, batch); }),
              per_item(h, batch, true, true, [&](Line line) { return fourier_sums(std::move(line), isign); }))
          .within(bound(precision, n));
    });
  }

  static void check_realft(int isign, const std::function<Line(Line)>& formula) {
    const auto test = [&](Precision precision, std::int64_t n, std::int64_t batch) {
      const Values f = random_values(n * batch, precision, n);
      return ErrorMeter()
          .add(after(precision, f, [&](auto* data) { classic::realft(data, n, isign, batch); }),
               per_item(f, batch, false, false, formula))
          .within(bound(precision, n));
    };
    sweep(test, true);
  }

  static void check_cosft2(int isign) {
    sweep([&](Precision precision, std::int64_t n, std::int64_t batch) {
      const Values f = random_values(n * batch, precision, n);
      TrigonometricSums sums(n, isign > 0 ? Angles{2 * n, 1, 0} : Angles{2 * n, 0, 1}, Summation::automatic);
      const auto formula = [&](Line line) {
        if (isign < 0) line[0] /= 2;
        return sums.cosine(line);
      };
      return ErrorMeter()
          .add(after(precision, f, [&](auto* data) { classic::cosft2(data, n, isign, batch); }),
               per_item(f, batch, false, false, formula))
          .within(bound(precision, n));
    });
  }
};

TEST_P(Classic, Four1Positive) { check_four1(+1); }

TEST_P(Classic, Four1Negative) { check_four1(-1); }

TEST_P(Classic, Fourn) {
  for (const Shape& shape : {Shape{50}, {8, 16}, {1, 51}, {5, 6, 7}, {3, 17, 2, 4}, {128, 160}}) {
    for (const Precision precision : precisions) {
      for (const int isign : {+1, -1}) {
        Problem problem{{2}, {}, Norm::none, {}, {}};
        for (const std::int64_t n : shape) {
          problem.axes.push_back({static_cast<int>(problem.shape.size())});
          problem.shape.push_back(n);
        }
        const Values h = random_values(2 * element_count(problem.shape), precision, 1);
        EXPECT_TRUE(ErrorMeter()
                        .add(after(precision, h,
                                   [&](auto* data) { classic::fourn(as_complex(data), shape, isign, 2); }),
                             reference(problem, Domain::complex,
                                       isign > 0 ? Direction::inverse : Direction::forward, h))
                        .within(error_bound(problem, precision)))
            << testing::PrintToString(shape) << ", isign " << isign;
      }
    }
  }
}

TEST_P(Classic, Twofft) {
  sweep([](Precision precision, std::int64_t n, std::int64_t batch) {
    const Values first = random_values(n * batch, precision, n);
    const Values second = random_values(n * batch, precision, n + 1);
    const Values unset(2 * n * batch, std::numeric_limits<double>::quiet_NaN());
    Argument a(backend().space(), precision, first);
    Argument b(backend().space(), precision, second);
    Argument a_bins(backend().space(), precision, unset);
    Argument b_bins(backend().space(), precision, unset);
    with_type(precision, [&](auto* type) {
      classic::twofft(a.as(type), b.as(type), as_complex(a_bins.as(type)), as_complex(b_bins.as(type)), n,
                      batch);
    });
    EXPECT_TRUE(same_bits(a.values(), first) && same_bits(b.values(), second)) << "an input changed, n " << n;
    const auto formula = [](Line line) { return fourier_sums(std::move(line), +1); };
    return ErrorMeter()
        .add(a_bins.values(), per_item(first, batch, false, true, formula))
        .add(b_bins.values(), per_item(second, batch, false, true, formula))
        .within(bound(precision, n));
  });
}

TEST_P(Classic, TwofftInverse) {
  sweep([](Precision precision, std::int64_t n, std::int64_t batch) {
    const Values first = hermitian_spectra(n, batch, precision, n);
    const Values second = hermitian_spectra(n, batch, precision, n + 1);
    const Values unset(n * batch, std::numeric_limits<double>::quiet_NaN());
    Argument a_bins(backend().space(), precision, first);
    Argument b_bins(backend().space(), precision, second);
    Argument a(backend().space(), precision, unset);
    Argument b(backend().space(), precision, unset);
    with_type(precision, [&](auto* type) {
      classic::twofft_inverse(as_complex(a_bins.as(type)), as_complex(b_bins.as(type)), a.as(type),
                              b.as(type), n, batch);
    });
    EXPECT_TRUE(same_bits(a_bins.values(), first) && same_bits(b_bins.values(), second))
        << "an input changed, n " << n;
    const auto formula = [](Line line) { return fourier_sums(std::move(line), -1); };
    return ErrorMeter()
        .add(a.values(), per_item(first, batch, true, false, formula))
        .add(b.values(), per_item(second, batch, true, false, formula))
        .within(bound(precision, n));
  });
}

TEST_P(Classic, RealftPositive) {
  check_realft(+1, [](Line f) {
    const Line bins = fourier_sums(f, +1);
    for (std::size_t j = 0; j < f.size(); ++j) f[j] = j % 2 == 0 ? bins[j / 2].real() : bins[j / 2].imag();
    f[1] = bins[f.size() / 2];
    return f;
  });
}

// (n/2) f_j = (F_0 + (-1)^j F_n/2) / 2 + the sum over 0 < k < n/2 of Re(F_k exp(-2 pi i jk / n)).
TEST_P(Classic, RealftNegative) {
  check_realft(-1, [](const Line& packed) {
    const std::size_t half = packed.size() / 2;
    Line bins(packed.size());
    for (std::size_t k = 1; k < half; ++k) bins[k] = {packed[2 * k].real(), packed[2 * k + 1].real()};
    bins[0] = packed[0] / 2.0L;
    bins[half] = packed[1] / 2.0L;
    return fourier_sums(bins, -1);
  });
}

TEST_P(Classic, Sinft) {
  sweep([](Precision precision, std::int64_t n, std::int64_t batch) {
    Values f = random_values(n * batch, precision, n);
    for (std::int64_t item = 0; item < batch; ++item) f[item * n] = std::numeric_limits<double>::quiet_NaN();
    const Values result = after(precision, f, [&](auto* data) { classic::sinft(data, n, batch); });
    for (std::int64_t item = 0; item < batch; ++item) {
      if (result[item * n] != 0) return testing::AssertionFailure() << "F_0 is " << result[item * n];
    }
    TrigonometricSums sums(n, {2 * n}, Summation::automatic);
    const auto formula = [&](Line line) {
      line[0] = 0;
      return sums.sine(line);
    };
    return ErrorMeter().add(result, per_item(f, batch, false, false, formula)).within(bound(precision, n));
  });
}

TEST_P(Classic, Cosft1) {
  sweep([](Precision precision, std::int64_t n, std::int64_t batch) {
    const Values f = random_values((n + 1) * batch, precision, n);
    TrigonometricSums sums(n + 1, {2 * n}, Summation::automatic);
    const auto formula = [&](Line line) {
      line.front() /= 2;
      line.back() /= 2;
      return sums.cosine(line);
    };
    return ErrorMeter()
        .add(after(precision, f, [&](auto* data) { classic::cosft1(data, n, batch); }),
             per_item(f, batch, false, false, formula))
        .within(bound(precision, n));
  });
}

TEST_P(Classic, Cosft2Positive) { check_cosft2(+1); }

TEST_P(Classic, Cosft2Negative) { check_cosft2(-1); }

TEST_P(Classic, TheBatchIsOneUnlessGiven) {
  const Values f{1, 2, 3, 5};
  EXPECT_EQ(after(Precision::f32, f, [](auto* data) { classic::four1(as_complex(data), 2, +1); }),
            (Values{4, 7, -2, -3}));
  EXPECT_EQ(after(Precision::f64, f, [](auto* data) { classic::realft(data, 4, +1); }),
            (Values{11, -3, -2, -3}));
}

TEST_P(Classic, HundredsOfLengthsLeaveTheCacheBounded) {
  if (!on_cpu()) {
    QW_SKIP_WITHOUT_SIMULATOR();
  }
  if (on_cpu() && mallinfo2().uordblks == 0) GTEST_SKIP() << "this allocator does not say how much it holds";
  const auto bytes_after = [](std::int64_t longest, std::int64_t shortest) -> std::uint64_t {
    for (std::int64_t n = longest; n >= shortest; --n) {
      after(Precision::f64, Values(2 * n), [&](auto* data) { classic::four1(as_complex(data), n, +1); });
    }
    return on_cpu() ? mallinfo2().uordblks + mallinfo2().hblkhd : sim::control()->resources().device_bytes;
  };
  const std::uint64_t full = bytes_after(600, 501);
  // Each plan has several KiB of tables, so a cache that kept them all would grow by megabytes.
  EXPECT_LE(bytes_after(500, 201), full + 256 * 1024);
}

QW_RUN_ON(Classic, both_backends());

}  // namespace
}  // namespace qw::test
