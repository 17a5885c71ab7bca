// Ways of addressing memory that the kernels of panels and of steps share.
// Like the other files here, it is included once for each instruction set, inside that set's namespace.

namespace hn = hwy::HWY_NAMESPACE;

/// Whether this instruction set is worth the time that specialised kernels take to compile.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_SSSE3
inline constexpr bool is_main_target = false;
#else
inline constexpr bool is_main_target = true;
#endif

inline constexpr int vector_registers = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 16 : 32;

/// Evenly spaced rows. A compiler that saw that they are the same for every butterfly would work out all
/// their offsets first, and keep them on the stack.
template <class Pointer>
class Spaced {
 public:
  QW_INLINE Spaced(Pointer first, std::int64_t reals)
      : first_(reinterpret_cast<Bytes>(first)), step_(reals * std::int64_t{sizeof(Real)}) {
    asm volatile("" : "+r"(step_), "+r"(first_));
  }

  /// Four rows share a pointer, and are at addresses that an instruction can name.
  template <int r>
  QW_INLINE Pointer operator[](LoopIndex<r> /*index*/) const {
    return reinterpret_cast<Pointer>(hidden(group<r / 4>()) +
                                     (r % 4 == 3 ? hidden(3 * step_) : r % 4 * step_));
  }

 private:
  using Bytes = std::conditional_t<std::is_const_v<std::remove_pointer_t<Pointer>>, const char*, char*>;

  /// The compiler computes such a value once, and does not take it apart again.
  template <class Value>
  static QW_INLINE Value hidden(Value value) {
    asm("" : "+r"(value));
    return value;
  }

  template <int number>
  [[nodiscard]] QW_INLINE Bytes group() const {
    if constexpr (number == 0) {
      return first_;
    } else {
      return hidden(group<number - 1>()) + 4 * step_;
    }
  }

  Bytes first_;
  std::int64_t step_;
};

/// Asks for the cache lines of `reals` reals.
template <int reals, bool writing>
QW_INLINE void prefetch(const Real* from) {
  constexpr int line = 64 / sizeof(Real);
#pragma GCC unroll 32
  for (int i = 0; i < reals; i += line) __builtin_prefetch(from + i, writing);
}

#if HWY_TARGET == HWY_SCALAR

template <class D, class Place>
QW_INLINE hn::Vec<D> load_blocks(D d, const Place& place) {
  return hn::LoadU(d, place(0));
}

template <class D, class Place>
QW_INLINE void store_blocks(D d, hn::Vec<D> value, const Place& place) {
  hn::StoreU(value, d, place(0));
}

#else

// A transposition takes 128 bits from each line. Loading them straight into place leaves only shuffles within
// 128-bit blocks.

template <class D>
inline constexpr int blocks_in = static_cast<int>(hn::MaxLanes(D{}) * sizeof(Real) / 16);

/// Block b of the result comes from place(b).
template <int first = 0, class D, class Place>
QW_INLINE hn::Vec<D> load_blocks(D d, const Place& place) {
  if constexpr (blocks_in<D> <= 1) {
    return hn::LoadU(d, place(first));
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_blocks<first + blocks_in<D> / 2>(half, place),
                       load_blocks<first>(half, place));
  }
}

template <int first = 0, class D, class Place>
QW_INLINE void store_blocks(D d, hn::Vec<D> value, const Place& place) {
  if constexpr (blocks_in<D> <= 1) {
    hn::StoreU(value, d, place(first));
  } else {
    const hn::Half<D> half;
    store_blocks<first>(half, hn::LowerHalf(half, value), place);
    store_blocks<first + blocks_in<D> / 2>(half, hn::UpperHalf(half, value), place);
  }
}

#endif
