#include "interfaces/cufft/layout.hpp"

#include <algorithm>
#include <array>
#include <iterator>

namespace qw::detail::cufft {
namespace {

struct TypeTraits {
  cufftType type;
  const char* name;
  cudaDataType input;
  cudaDataType output;
};

constexpr std::array<TypeTraits, 6> all_types{{{CUFFT_C2C, "CUFFT_C2C", CUDA_C_32F, CUDA_C_32F},
                                               {CUFFT_R2C, "CUFFT_R2C", CUDA_R_32F, CUDA_C_32F},
                                               {CUFFT_C2R, "CUFFT_C2R", CUDA_C_32F, CUDA_R_32F},
                                               {CUFFT_Z2Z, "CUFFT_Z2Z", CUDA_C_64F, CUDA_C_64F},
                                               {CUFFT_D2Z, "CUFFT_D2Z", CUDA_R_64F, CUDA_C_64F},
                                               {CUFFT_Z2D, "CUFFT_Z2D", CUDA_C_64F, CUDA_R_64F}}};

const TypeTraits& traits_of(cufftType type) {
  const auto* found = std::ranges::find(all_types, type, &TypeTraits::type);
  if (found == all_types.end())
    throw Refusal(CUFFT_INVALID_TYPE, static_cast<int>(type), " is not a cufftType");
  return *found;
}

bool is_real(cudaDataType data) { return data == CUDA_R_32F || data == CUDA_R_64F; }

Precision precision_of_data(cudaDataType data) {
  if (data == CUDA_R_32F || data == CUDA_C_32F) return Precision::f32;
  if (data == CUDA_R_64F || data == CUDA_C_64F) return Precision::f64;
  throw Refusal(CUFFT_NOT_SUPPORTED, "the data must be float or double, got cudaDataType ",
                static_cast<int>(data));
}

std::int64_t product_of(std::int64_t a, std::int64_t b) {
  std::int64_t product = 0;
  if (__builtin_mul_overflow(a, b, &product)) refuse("the size of an array overflows");
  return product;
}

/// In reals.
struct ArrayStrides {
  std::vector<std::int64_t> axes;
  std::int64_t batch = 0;
};

/// Of an array of this shape, whose elements are `width` reals. `side` is the first letter of its arguments.
ArrayStrides strides_of(const std::vector<std::int64_t>& shape, int width, const Embedding& embedding,
                        std::int64_t batch, const char* side) {
  const bool is_basic = embedding.lengths.empty();
  const std::vector<std::int64_t>& room = is_basic ? shape : embedding.lengths;
  if (embedding.stride < 1) refuse(side, "stride must be positive, got ", embedding.stride);
  if (batch > 1 && embedding.distance < 0) refuse(side, "dist cannot be negative, got ", embedding.distance);

  ArrayStrides strides{std::vector<std::int64_t>(shape.size(), product_of(embedding.stride, width))};
  // The embedding's first length is never used, and callers leave anything there.
  for (std::size_t d = shape.size() - 1; d > 0; --d) {
    if (room[d] < shape[d] && *std::max_element(shape.begin(), shape.begin() + d) > 1)
      refuse(side, "nembed[", d, "] must be at least ", shape[d], ", got ", room[d]);
    strides.axes[d - 1] = product_of(strides.axes[d], room[d]);
  }
  if (batch > 1)
    strides.batch = is_basic ? product_of(strides.axes[0], shape[0]) : product_of(embedding.distance, width);
  return strides;
}

}  // namespace

cufftType type_of(cudaDataType input, cudaDataType output, cudaDataType execution) {
  const Precision precision = precision_of_data(input);
  if (precision_of_data(output) != precision || precision_of_data(execution) != precision)
    throw Refusal(CUFFT_NOT_SUPPORTED, "the input, the output and the execution must have one precision");
  for (const TypeTraits& traits : all_types) {
    if (traits.input == input && traits.output == output) return traits.type;
  }
  throw Refusal(CUFFT_INVALID_TYPE, "the input or the output must be complex");
}

const char* name_of(cufftType type) { return traits_of(type).name; }

Transform transform_of(const PlanRequest& request, int direction, bool in_place) {
  const TypeTraits& traits = traits_of(request.type);
  const bool from_real = is_real(traits.input);
  const bool to_real = is_real(traits.output);
  if (std::ranges::min(request.lengths) < 1) refuse("every length must be positive, got ", request.lengths);
  if (request.batch < 1) refuse("the batch must be positive, got ", request.batch);

  const auto strides = [&](bool real, const Embedding& embedding, const char* side) {
    std::vector<std::int64_t> shape = request.lengths;
    const std::int64_t bins = shape.back() / 2 + 1;
    if (!real && (from_real || to_real)) shape.back() = bins;
    if (real && in_place && embedding.lengths.empty()) shape.back() = product_of(2, bins);
    return strides_of(shape, real ? 1 : 2, embedding, request.batch, side);
  };
  const ArrayStrides input = strides(from_real, request.input, "i");
  const ArrayStrides output = strides(to_real, request.output, "o");

  Transform transform;
  transform.precision = precision_of_data(traits.input);
  transform.input = from_real ? Storage::real : Storage::interleaved;
  transform.output = to_real ? Storage::real : Storage::interleaved;
  transform.sign = from_real ? CUFFT_FORWARD : to_real ? CUFFT_INVERSE : direction;
  for (int d = 0; d < std::ssize(request.lengths); ++d)
    transform.axes.push_back({d, Operation::dft, request.lengths[d], input.axes[d], output.axes[d]});
  if (from_real) transform.axes.back().operation = Operation::real_to_half;
  if (to_real) transform.axes.back().operation = Operation::half_to_real;
  transform.batch.push_back({request.batch, input.batch, output.batch});
  return transform;
}

}  // namespace qw::detail::cufft
