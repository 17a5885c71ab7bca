// The Laplacian of a Poisson problem, in the basis in which it is diagonal.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include <quarterwave/poisson.hpp>

#include "host/plan/transform.hpp"

namespace qw::detail {

/// A wall of the problem.
struct Wall {
  std::size_t dimension = 0;
  std::int64_t index = 0;  // of the points beside it
  double weight = 0;       // with which its values enter their right side
};

class PoissonModel {
 public:
  /// Throws InvalidArgument if the problem is impossible, or has no solution in this precision.
  PoissonModel(const PoissonProblem& problem, Precision precision);

  /// The transform to the basis: real to real, with axes that are not negative, and no strides.
  [[nodiscard]] const Problem& transform() const { return transform_; }

  /// For each dimension of the shape, or none for a batch. Their sum over the dimensions, times norm(), is an
  /// eigenvalue of the whole operator.
  [[nodiscard]] const std::vector<std::vector<double>>& eigenvalues() const { return eigenvalues_; }
  [[nodiscard]] double norm() const { return norm_; }

  /// Two for each axis, low and high. Those of a periodic axis have no weight.
  [[nodiscard]] const std::vector<Wall>& walls() const { return walls_; }

  /// Which wall each of the faces is. It refuses one that can have no values, or that is repeated.
  [[nodiscard]] std::vector<std::size_t> walls_of(const std::vector<Face>& faces) const;

  [[nodiscard]] std::string describe() const;

 private:
  void check_spectrum(double shift) const;

  Precision precision_;
  bool spectral_;
  Problem transform_;
  std::vector<std::vector<double>> eigenvalues_;
  double norm_ = 0;
  std::vector<Wall> walls_;
};

}  // namespace qw::detail
