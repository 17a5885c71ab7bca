// What cuFFT's planners are asked, and the transforms that it means.
#pragma once

#include <cufft.h>

#include <cstdint>
#include <vector>

#include "host/plan/transform.hpp"
#include "interfaces/cufft/errors.hpp"

namespace qw::detail::cufft {

/// One array of the advanced layout. Its numbers count elements, which are real or complex.
struct Embedding {
  std::vector<std::int64_t> lengths;  // of the array that it is part of; empty for the basic layout
  std::int64_t stride = 1;
  std::int64_t distance = 0;
};

struct PlanRequest {
  std::vector<std::int64_t> lengths;
  cufftType type = CUFFT_C2C;
  std::int64_t batch = 1;
  Embedding input{};
  Embedding output{};
};

/// From the arguments of cufftPlanMany and its like. If either embedding is null, the layout is the basic one
/// and all six of its arguments are ignored.
template <class Integer>
PlanRequest many(int rank, const Integer* n, const Integer* inembed, Integer istride, Integer idist,
                 const Integer* onembed, Integer ostride, Integer odist, cufftType type, Integer batch) {
  if (rank < 1 || rank > 3) throw Refusal(CUFFT_INVALID_SIZE, "the rank must be 1, 2 or 3, got ", rank);
  required(n, "n");
  PlanRequest request{{n, n + rank}, type, batch};
  if (inembed != nullptr && onembed != nullptr) {
    request.input = {{inembed, inembed + rank}, istride, idist};
    request.output = {{onembed, onembed + rank}, ostride, odist};
  }
  return request;
}

/// From the three types of cufftXtMakePlanMany.
cufftType type_of(cudaDataType input, cudaDataType output, cudaDataType execution);

/// Such as "CUFFT_R2C". It refuses a number that is not a type.
const char* name_of(cufftType type);

/// The direction matters only to a complex transform, and being in place only to a real one in the basic
/// layout, whose real rows are then padded to the length of the complex ones.
Transform transform_of(const PlanRequest& request, int direction, bool in_place);

}  // namespace qw::detail::cufft
