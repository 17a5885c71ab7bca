// Shared by the tests of the public interface and of the service.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include <quarterwave/quarterwave.hpp>

#include "tests/support/gpu.hpp"

namespace qw::test {

using Complex = std::complex<float>;
using ::testing::HasSubstr;

inline const Options on_cpu{Backend::cpu};
inline const Options on_cuda{Backend::cuda};

/// The message of the `Thrown` that the statement throws.
#define QW_MESSAGE_OF(Thrown, ...) (::qw::test::message_of<Thrown>([&] { __VA_ARGS__; }))

#define QW_EXPECT_REFUSED(part, ...) \
  EXPECT_THAT(QW_MESSAGE_OF(::qw::InvalidArgument, __VA_ARGS__), ::testing::HasSubstr(part))

template <class Thrown, class Statement>
std::string message_of(const Statement& statement) {
  try {
    statement();
  } catch (const Thrown& error) {
    return error.what();
  }
  return "nothing was thrown";
}

template <class T = Complex>
std::vector<T> noise(std::size_t size, unsigned seed = 1) {
  std::minstd_rand engine(seed);
  std::uniform_real_distribution<float> uniform(-1, 1);
  std::vector<T> values(size);
  for (T& value : values) {
    if constexpr (std::is_floating_point_v<T>) {
      value = uniform(engine);
    } else {
      value = {uniform(engine), uniform(engine)};
    }
  }
  return values;
}

/// The relative error in the 2-norm.
template <class T>
double difference(const std::vector<T>& actual, const std::vector<T>& expected) {
  double error = 0;
  double norm = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    error += std::norm(actual.at(i) - expected[i]);
    norm += std::norm(expected[i]);
  }
  return std::sqrt(error / norm);
}

/// Between two back ends in float. Values are tested elsewhere; a fault in dispatch gives about 1.
inline constexpr double agreement = 2e-6;

inline std::vector<Complex> forward_on_cpu(const Problem& problem, std::vector<Complex> data) {
  Plan<Complex>(problem, on_cpu).forward(data, data);
  return data;
}

/// A line too long for one pass on any device, so it needs workspace.
inline const Problem long_line{{1 << 15}, {{0}}};

/// Sets a variable of the environment until the end of the scope.
class Variable {
 public:
  // NOLINTBEGIN(concurrency-mt-unsafe)
  Variable(const char* name, const char* value) : name_(name) { setenv(name, value, 1); }
  ~Variable() { unsetenv(name_); }
  // NOLINTEND(concurrency-mt-unsafe)
  Variable(const Variable&) = delete;
  Variable& operator=(const Variable&) = delete;
  Variable(Variable&&) = delete;
  Variable& operator=(Variable&&) = delete;

 private:
  const char* name_;
};

class Steering : Variable {
 public:
  explicit Steering(const char* value) : Variable("QW_BACKEND", value) {}
};

}  // namespace qw::test
