// Lets Thrust's vectors, pointers and vector iterators be the data or the workspace of a call.
#pragma once

#include <thrust/complex.h>
#include <thrust/device_ptr.h>
#include <thrust/type_traits/is_contiguous_iterator.h>

#include <type_traits>

#include <quarterwave/quarterwave.hpp>

namespace qw::detail {

template <class Pointer>
struct RawPointer<
    Pointer, std::enable_if_t<std::is_class_v<Pointer> && thrust::is_contiguous_iterator<Pointer>::value>> {
  static auto* get(const Pointer& pointer) { return thrust::raw_pointer_cast(&*pointer); }
};

}  // namespace qw::detail
