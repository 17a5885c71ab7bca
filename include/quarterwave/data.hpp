// How pointers, containers and the various complex types become arguments.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <type_traits>
#include <utility>

namespace qw {
namespace detail {

template <class Type>
using Plain = std::remove_cv_t<std::remove_reference_t<Type>>;

template <class Part, bool complex>
struct ElementOf {
  using Real = Part;
  using Canonical = ElementOf;
  static constexpr bool is_complex = complex;
  static constexpr bool is_valid = std::is_same_v<Part, float> || std::is_same_v<Part, double>;
};

template <class Type, class Part>
using IfTwo = std::enable_if_t<std::is_class_v<Type> && sizeof(Type) == 2 * sizeof(Part)>;

/// A real, or anything that is two reals and calls them real() and imag(), or x and y.
template <class Type, class = void>
struct Element : ElementOf<Type, false> {};

template <class Type>
struct Element<Type, IfTwo<Type, decltype(std::declval<const Type&>().imag())>>
    : ElementOf<Plain<decltype(std::declval<const Type&>().imag())>, true> {};

template <class Type>
struct Element<Type, IfTwo<Type, decltype(Type::y)>> : ElementOf<decltype(Type::y), true> {};

template <class A, class B>
inline constexpr bool same_elements =
    std::is_same_v<typename Element<A>::Canonical, typename Element<B>::Canonical>;

/// Has `get(pointer)`, which returns a raw pointer. <quarterwave/thrust.hpp> adds to these.
template <class Pointer, class = void>
struct RawPointer {};

template <class Type>
struct RawPointer<Type*> {
  static Type* get(Type* pointer) { return pointer; }
};

template <class Pointer>
auto raw(const Pointer& pointer) -> decltype(RawPointer<Pointer>::get(pointer)) {
  return RawPointer<Pointer>::get(pointer);
}

/// A data argument, without its type.
struct Data {
  const void* pointer = nullptr;
  std::int64_t size = -1;  // in elements; -1 for a bare pointer
  bool writable = false;
};

template <class Type>
struct Typed {
  using Value = std::remove_cv_t<Type>;
  static constexpr bool writable = !std::is_const_v<Type>;

  Type* pointer;
  std::int64_t size;

  [[nodiscard]] Data erased() const { return {pointer, size, writable}; }
};

template <class Type>
Typed<Type> typed(Type* pointer, std::int64_t size) {
  return {pointer, size};
}

template <class Container>
auto inspect(Container& container, int /*preferred*/)
    -> decltype(detail::typed(detail::raw(std::data(container)),
                              static_cast<std::int64_t>(std::size(container)))) {
  return detail::typed(detail::raw(std::data(container)), static_cast<std::int64_t>(std::size(container)));
}

template <class Pointer>
auto inspect(const Pointer& pointer, long /*otherwise*/)
    -> decltype(detail::typed(detail::raw(pointer), -1)) {
  return detail::typed(detail::raw(pointer), -1);
}

template <class Argument>
using Inspected = decltype(detail::inspect(std::declval<Argument&>(), 0));

/// An argument whose elements must be interchangeable with `Expected`.
template <class Expected, bool output, class Argument>
Data data_of(Argument& argument) {
  if constexpr (std::is_null_pointer_v<Argument>) {
    return {};
  } else {
    static_assert(same_elements<typename Inspected<Argument>::Value, Expected>,
                  "the argument's elements differ in precision, or in being complex, from those expected");
    static_assert(!output || Inspected<Argument>::writable, "an output cannot be const");
    return detail::inspect(argument, 0).erased();
  }
}

}  // namespace detail

/// Scratch memory of the caller's, aligned to 16 bytes and in the same kind of memory as the data. One run
/// uses it at a time. Without one, the plan finds its own.
class Workspace {
 public:
  Workspace() = default;

  /// With no size, it is taken to hold the plan's workspace_size().
  // NOLINTNEXTLINE(google-explicit-constructor)
  Workspace(void* data, std::size_t bytes = std::numeric_limits<std::size_t>::max()) noexcept
      : data_(data), bytes_(bytes) {}

  /// Any container, or one of Thrust's pointers.
  template <class Memory, class Found = detail::Inspected<Memory>,
            class = std::enable_if_t<!std::is_pointer_v<detail::Plain<Memory>> &&
                                     !std::is_same_v<detail::Plain<Memory>, Workspace>>>
  Workspace(Memory&& memory) {  // NOLINT(google-explicit-constructor,bugprone-forwarding-reference-overload)
    const Found found = detail::inspect(memory, 0);
    data_ = found.pointer;
    if (found.size >= 0) bytes_ = static_cast<std::size_t>(found.size) * sizeof(typename Found::Value);
  }

  [[nodiscard]] void* data() const noexcept { return data_; }
  [[nodiscard]] std::size_t bytes() const noexcept { return bytes_; }

 private:
  void* data_ = nullptr;
  std::size_t bytes_ = std::numeric_limits<std::size_t>::max();
};

}  // namespace qw
