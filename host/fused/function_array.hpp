// The array that a function of the caller's stands in for.
#pragma once

#include <cstdint>
#include <vector>

#include "cuda/device/fused_call.hpp"
#include "host/arrays/footprint.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

class FunctionArray {
 public:
  /// Its dimensions nest as those of `model` do.
  FunctionArray(const Footprint& model, Precision precision);

  /// What a kernel's addresses are made with: powers of two, in reals.
  [[nodiscard]] const std::vector<std::int64_t>& address_strides() const { return address_strides_; }
  [[nodiscard]] const IndexFields& fields() const { return fields_; }

  /// The layout in which the CPU keeps its values.
  [[nodiscard]] const Footprint& stored() const { return stored_; }
  [[nodiscard]] std::size_t bytes() const;

  /// Calls the function for each of the stored values.
  void call(const FusedArgument& function, const void* functions, void* values) const;

 private:
  std::int64_t element_bytes_;
  std::vector<std::size_t> nesting_;  // the axes, innermost first
  std::vector<std::int64_t> address_strides_;
  IndexFields fields_;
  Footprint stored_;
};

}  // namespace qw::detail
