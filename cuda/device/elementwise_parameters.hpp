// What the host tells the kernels that have no DFT in them.
#pragma once

#include <cstdint>

#include "../../host/math/fold.hpp"
#include "../../host/math/functions.hpp"
#include "../thread/global_tables.hpp"
#include "../thread/hardware.hpp"
#include "../thread/multiplier.hpp"

namespace qw::detail::gpu {

/// Nested loops that a flat index runs through, the first one fastest.
struct Loops {
  struct Loop {
    std::uint64_t length = 1;
    std::int64_t source_stride = 0;
    std::int64_t destination_stride = 0;
    std::int64_t factor_strides[max_multiplier_factors] = {};
  };

  std::uint32_t rank = 0;
  Loop loops[max_grid_rank];
  std::uint64_t count = 1;
};

/// The steps of PointwisePass, which this header cannot see.
enum class PointwiseAction : std::uint32_t { chirp_in, filter, chirp_out, separate, combine };

inline constexpr int pointwise_threads = 256;

template <class T>
struct PointwiseParameters {
  const unsigned char* tables = nullptr;
  const T* source[2] = {};  // real and imaginary parts
  T* destination[2] = {};
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
  Loops loops;
  std::uint32_t term_loop = 0;  // the loop over the terms of a line; its strides are 0

  PointwiseAction action = PointwiseAction::filter;
  std::int64_t points = 1;
  GlobalFactors chirp;  // or its spectrum
  Fold fold;            // with the twist and the pair step, the end of the line that this action touches
  GlobalFactors twist;
  GlobalFactors pair;
  T edge_weight = 1;
  T scale = 1;
};

enum class ElementAction : std::uint32_t { copy, add, multiply };

inline constexpr int element_threads = 256;
inline constexpr int elements_per_thread = 4;

template <class T>
struct ElementParameters {
  const T* source = nullptr;
  T* destination = nullptr;
  Loops loops;
  ElementAction action = ElementAction::copy;
  T scale = 1;
  Multiplication<T> multiplication;
  std::uint32_t complex = 0;  // the elements are, where a multiplier or a function takes them
  FunctionCalls calls;
};

/// A tile of a bit reversal is at most 2^5 elements on a side.
inline constexpr int reversal_side_bits = 5;
inline constexpr int reversal_threads = 256;

template <class T>
struct BitReversalParameters {
  T* real = nullptr;
  T* imaginary = nullptr;
  std::uint32_t interleaved = 0;
  std::int64_t stride = 0;
  std::uint32_t side_bits = 0;
  std::uint32_t middle_bits = 0;
  Loops loops;  // the middle bits, with strides of 0, then the batch
};

}  // namespace qw::detail::gpu
