#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "tests/support/backend.hpp"
#include "tests/support/case.hpp"

namespace qw::test {

detail::PlanTypes plan_types(const Case& c);

/// The qw::Plan of a case, with its types erased so that tests need not be templates. For a case with limits
/// of its own it is the TransformPlan behind one.
class AnyPlan {
 public:
  AnyPlan(const TestBackend& backend, const Case& c);

  /// Runs the case's direction on the default stream. The pointers address element zero. A workspace, if
  /// there is one, has workspace_size() bytes.
  void run(void* input, void* output, void* workspace = nullptr) const {
    run_(input, output, workspace != nullptr ? Workspace(workspace, workspace_size_) : Workspace());
  }

  [[nodiscard]] const Shape& spectrum_shape() const { return spectrum_shape_; }
  [[nodiscard]] std::size_t workspace_size() const { return workspace_size_; }
  [[nodiscard]] std::string describe() const { return describe_(); }

 private:
  template <class Signal, class Spectrum>
  void use_plan(const Case& c, const Options& options);
  template <class T>
  void use_plan_of(const Case& c, const Options& options);
  void use_transform_plan(const Case& c, const Options& options);

  std::function<void(void*, void*, const Workspace&)> run_;
  std::function<std::string()> describe_;
  Shape spectrum_shape_;
  std::size_t workspace_size_ = 0;
};

}  // namespace qw::test
