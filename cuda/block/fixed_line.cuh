// One direction of a transform of one line whose length the compiler knows, from the threads' registers to
// their registers. It follows the same reduction to a complex DFT as the library's kernel.
#pragma once

#include <cstdint>

#include "../../host/math/reductions.hpp"
#include "fixed_dft.cuh"

namespace qw::detail::gpu {

template <Operation operation, int n, int sign>
inline constexpr LineMethod fixed_method = reductions::reduce(operation, n, sign, true);

/// An end of a method, as constants that device code can use.
template <class T, const LineMethod& method, bool is_entry>
class FixedEnd {
  static constexpr LineEnd end = is_entry ? method.entry : method.exit;
  static constexpr Phase twist = end.twist.value_or(Phase{});
  static constexpr Phase pair = end.pair.value_or(Phase{});
  static constexpr int points = method.points;
  static constexpr int first_edge = end.fold.edges[0];
  static constexpr int second_edge = end.fold.edges[1];
  static constexpr T edge_weight = static_cast<T>(end.fold.edge_weight);

  template <int part, int number>
  struct Piece {
    static constexpr FoldPiece piece = end.fold.pieces[part][number];
    static constexpr int begin = piece.begin;
    static constexpr int count = piece.empty() ? 0 : piece.end - piece.begin;
    static constexpr int first = piece.element(piece.begin);
    static constexpr int step = piece.step == 0 ? 1 : piece.step;
    static constexpr int sign = piece.sign;

    static __device__ __forceinline__ bool has_term(std::uint32_t j) {
      return count > 0 && j - begin < static_cast<std::uint32_t>(count);
    }

    /// Calls body(j) if term j has this element.
    template <class Body>
    static __device__ __forceinline__ void find(int element, const Body& body) {
      constexpr std::uint32_t distance = step < 0 ? -step : step;
      const auto along = static_cast<std::uint32_t>(step < 0 ? first - element : element - first);
      if (along % distance == 0 && has_term(begin + along / distance)) body(begin + along / distance);
    }
  };

  template <int part>
  static constexpr bool is_full = Piece<part, 0>::count + Piece<part, 1>::count == fold_terms(end, points);

  using Twists = ConstantFactors<T, twist.step, twist.offset, twist.period, points + 1>;
  using PairFactors = ConstantFactors<T, pair.step, pair.offset, pair.period, points / 2 + 1>;

  static constexpr bool has_twist = end.twist.has_value();
  static constexpr bool has_pair = end.pair.has_value();
  static constexpr bool has_gaps = is_entry && !(is_full<0> && is_full<1>);

  /// The twist of term j, and before that zeros for the parts that no element gave it.
  static __device__ __forceinline__ Complex<T> twisted(Complex<T> term, std::uint32_t j) {
    if constexpr (has_gaps) {
      if (!Piece<0, 0>::has_term(j) && !Piece<0, 1>::has_term(j)) term.re = 0;
      if (!Piece<1, 0>::has_term(j) && !Piece<1, 1>::has_term(j)) term.im = 0;
    }
    if constexpr (has_twist) term = term * Twists::at(j);
    return term;
  }

  static __device__ __forceinline__ T* place(Vector<T, 2>* terms, std::uint32_t j) {
    using Dft = FixedDft<T, points>;
    return terms[is_entry || (has_pair && j == points) ? Dft::natural(j) : Dft::reversed(j)].at;
  }

 public:
  static constexpr bool is_complex = end.fold.complex;

  /// Moves an element into the terms that have it, or out of the one that has. A real one has no use for
  /// `im`.
  static __device__ __forceinline__ void move(Vector<T, 2>* terms, int element, Complex<T>& value,
                                              bool orthogonal) {
    // NOLINTNEXTLINE(misc-redundant-expression): only where the fold has no edges
    const T weight = orthogonal && (element == first_edge || element == second_edge) ? edge_weight : T{1};
    unrolled<is_complex ? 2 : 4>([&](auto index) {
      constexpr int part = decltype(index)::value / 2;
      constexpr int piece = decltype(index)::value % 2;
      Piece<part, piece>::find(element, [&](std::uint32_t j) {
        T* term = place(terms, j);
        constexpr T sign = Piece < is_complex ? 1 : part, piece > ::sign;
        if constexpr (is_complex && is_entry) {
          store_shared(term, {value.re, value.im * sign});
        } else if constexpr (is_complex) {
          value = load_complex(term);
          value.im *= sign;
        } else if constexpr (is_entry) {
          term[part] = value.re * (sign * weight);
        } else {
          value.re = term[part] * (sign * weight);
        }
      });
    });
  }

  /// The twist and the pair step, in place, and a barrier after them.
  template <int threads>
  static __device__ __forceinline__ void run(Vector<T, 2>* terms) {
    if constexpr (has_pair) {
      share_out<points / 2 + 1, threads>([&](std::uint32_t j) {
        T* mirror = place(terms, points - j);
        Complex<T> a = load_complex(place(terms, j));
        Complex<T> b = !is_entry && j == 0 ? a : load_complex(mirror);
        if constexpr (!is_entry) mirror_butterfly(a, b, PairFactors::at(j));
        a = twisted(a, j);
        b = twisted(b, points - j);
        if constexpr (is_entry) mirror_butterfly(a, b, PairFactors::at(j));
        store_shared(mirror, b);
        store_shared(place(terms, j), a);
      });
    } else if constexpr (has_twist || has_gaps) {
      share_out<points, threads>(
          [&](std::uint32_t j) { store_shared(place(terms, j), twisted(load_complex(place(terms, j)), j)); });
    }
    if constexpr (has_pair || has_twist || has_gaps) __syncthreads();
  }
};

/// Transforms the line whose element e is get(i) in thread e - i * threads, and hands each result to put(i,
/// value) in the same way, times `scale`.
template <class T, Operation operation, int n, int sign, int threads, class Get, class Put>
__device__ __forceinline__ void transform_fixed_line(Vector<T, 2>* terms, T scale, bool orthogonal,
                                                     const Get& get, const Put& put) {
  using Entry = FixedEnd<T, fixed_method<operation, n, sign>, true>;
  using Exit = FixedEnd<T, fixed_method<operation, n, sign>, false>;
  constexpr int points = fixed_method<operation, n, sign>.points;
  constexpr T gain = static_cast<T>(fixed_method<operation, n, sign>.gain);
  constexpr int inputs = operation == Operation::half_to_real ? n / 2 + 1 : n;
  constexpr int outputs = operation == Operation::real_to_half ? n / 2 + 1 : n;

  share_out<inputs, threads>([&](int element) {
    Complex<T> value = get((element - threadIdx.x) / threads);
    Entry::move(terms, element, value, orthogonal);
  });
  __syncthreads();
  Entry::template run<threads>(terms);
  FixedDft<T, points>::template run<threads>(terms);
  Exit::template run<threads>(terms);
  share_out<outputs, threads>([&](int element) {
    Complex<T> value{0, 0};
    Exit::move(terms, element, value, orthogonal);
    put((element - threadIdx.x) / threads, value * (scale * gain));
  });
  __syncthreads();
}

}  // namespace qw::detail::gpu
