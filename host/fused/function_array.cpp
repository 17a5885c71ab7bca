#include "host/fused/function_array.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "host/support/text.hpp"

namespace qw::detail {

static_assert(max_index_rank == max_rank);

FunctionArray::FunctionArray(const Footprint& model, Precision precision)
    : element_bytes_(model.width * static_cast<std::int64_t>(real_bytes(precision))),
      nesting_(model.shape.size()),
      address_strides_(model.shape.size()) {
  // Of axes with equal strides, as a broadcast array has, the later one is inside.
  std::iota(nesting_.rbegin(), nesting_.rend(), 0);
  std::ranges::stable_sort(nesting_, {}, [&](std::size_t axis) {
    return std::pair(model.shape[axis] == 1, std::abs(model.strides[axis]));
  });
  std::vector<std::int64_t> compact(nesting_.size());
  std::int64_t elements = 1;
  auto shift = static_cast<std::uint32_t>(std::countr_zero(static_cast<std::uint64_t>(element_bytes_)));
  for (const std::size_t axis : nesting_) {
    const std::int64_t length = model.shape[axis];
    const std::uint64_t room = std::bit_ceil(static_cast<std::uint64_t>(length));
    compact[axis] = std::exchange(elements, elements * length);
    address_strides_[axis] =
        length == 1 ? 0 : (std::int64_t{1} << shift) / static_cast<std::int64_t>(real_bytes(precision));
    fields_.shifts[axis] = static_cast<std::uint8_t>(shift);
    fields_.widths[axis] = static_cast<std::uint8_t>(std::countr_zero(room));
    shift += fields_.widths[axis];
    if (shift >= static_cast<std::uint32_t>(std::countr_zero(function_address)))
      refuse("shape ", model.shape, " has too many elements for a function");
  }
  stored_ = Footprint(model.shape, compact, model.width, "function's array");
}

std::size_t FunctionArray::bytes() const {
  return static_cast<std::size_t>(stored_.elements * element_bytes_);
}

void FunctionArray::call(const FusedArgument& function, const void* functions, void* values) const {
  const std::size_t inner = nesting_.front();
  const std::int64_t count = stored_.shape[inner];
  for (std::int64_t row = 0; row < stored_.elements / count; ++row) {
    std::uint64_t address = 0;
    std::int64_t rest = row;
    for (auto axis = nesting_.begin() + 1; axis != nesting_.end(); ++axis) {
      address += static_cast<std::uint64_t>(rest % stored_.shape[*axis]) << fields_.shifts[*axis];
      rest /= stored_.shape[*axis];
    }
    function.on_host(functions, {&fields_, address, std::uint64_t{1} << fields_.shifts[inner], count,
                                 static_cast<std::byte*>(values) + row * count * element_bytes_});
  }
}

}  // namespace qw::detail
