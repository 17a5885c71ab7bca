// Differentiation and Clenshaw-Curtis quadrature through the DCT-I.
//
// At the points x_j = cos(pi j / n), the Chebyshev polynomial T_k is cos(pi j k / n). So the DCT-I takes the
// values of a function there to the coefficients of its Chebyshev series.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <vector>

#include <quarterwave/quarterwave.hpp>

int main() try {
  constexpr int n = 32;
  const auto x = [](int j) { return std::cos(3.141592653589793 * j / n); };
  std::vector<double> c(n + 1);
  for (int j = 0; j <= n; ++j) c[j] = std::exp(x(j)) * std::sin(5 * x(j));

  // With this norm, f = c_0 + 2 (c_1 T_1 + ... + c_n-1 T_n-1) + c_n T_n.
  const qw::Plan<double> plan({{n + 1}, {{0, qw::Kind::dct1}}, qw::Norm::forward});
  plan.forward(c, c);
  const auto weight = [](int k) { return k == 0 || k == n ? 1 : 2; };

  // Over [-1, 1], an even T_k integrates to 2 / (1 - k^2), and an odd one to 0.
  double integral = 0;
  for (int k = 0; k <= n; k += 2) integral += weight(k) * c[k] * 2 / (1 - k * k);

  std::vector<double> derivative(n + 2);
  for (int k = n; k > 0; --k) derivative[k - 1] = derivative[k + 1] + k * weight(k) * c[k];
  plan.inverse(derivative, derivative);

  const auto antiderivative = [](double t) {
    return std::exp(t) * (std::sin(5 * t) - 5 * std::cos(5 * t)) / 26;
  };
  const double integral_error = std::abs(integral - (antiderivative(1) - antiderivative(-1)));
  bool right = integral_error < 1e-14;
  double derivative_error = 0;
  for (int j = 0; j <= n; ++j) {
    const double error =
        std::abs(derivative[j] - std::exp(x(j)) * (std::sin(5 * x(j)) + 5 * std::cos(5 * x(j))));
    right = right && error < 1e-11;
    derivative_error = std::max(derivative_error, error);
  }
  std::cout << "exp(x) sin(5x) from " << n + 1 << " points: the integral is off by " << integral_error
            << " and the derivative by " << derivative_error << ": " << (right ? "correct\n" : "WRONG\n");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
