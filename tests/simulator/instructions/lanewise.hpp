// Makes a handler from a function of one lane's values. It runs over all 32 lanes, idle or not, so that the
// compiler can vectorise it; the function must therefore accept any input.
#pragma once

#include <utility>

#include "instructions/families.hpp"
#include "machine/warp.hpp"

namespace qw::sim {

using U32 = std::uint32_t;
using U64 = std::uint64_t;
using S32 = std::int32_t;
using S64 = std::int64_t;

// In pieces of one vector, since GCC would copy a whole row in narrower ones, which stall the next reader.
template <class T>
void copy_row(T* to, const T* from) {
  using Vector [[gnu::vector_size(32), gnu::aligned(4)]] = U32;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < sizeof(T); ++i)
    reinterpret_cast<Vector*>(to)[i] = reinterpret_cast<const Vector*>(from)[i];
}

// Copies the given lanes.
void blend(U32* to, const U32* from, Mask lanes);
void blend(U64* to, const U64* from, Mask lanes);

template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 8, U64, U32>;

template <auto function, class Result, class... Sources>
void apply_to_rows(Result* result, Mask lanes, const Sources*... sources) {
  alignas(32) Result scratch[warp_size];
  Result* const out = lanes == all_lanes ? result : scratch;
  // Rows are the same or disjoint, so no lane depends on another.
#if defined(__clang__)
#pragma clang loop vectorize(assume_safety)
#else
#pragma GCC ivdep
#endif
  for (int lane = 0; lane < warp_size; ++lane) out[lane] = function(sources[lane]...);
  if (lanes != all_lanes) {
    blend(reinterpret_cast<BitsOf<Result>*>(result), reinterpret_cast<BitsOf<Result>*>(scratch), lanes);
  }
}

template <auto function, class Result, class... Sources, std::size_t... index>
void apply_to_operands(Warp& warp, const Instruction& instruction, Mask lanes,
                       std::index_sequence<index...> /*order*/) {
  apply_to_rows<function>(warp.row<Result>(instruction.operands[0]), lanes,
                          warp.row<Sources>(instruction.operands[index + 1])...);
}

template <auto function, class Signature = decltype(function)>
struct Lanewise;

template <auto function, class Result, class... Sources>
struct Lanewise<function, Result (*)(Sources...)> {
  [[gnu::flatten]] static void run(Warp& warp, const Instruction& instruction, Mask lanes) {
    apply_to_operands<function, Result, Sources...>(warp, instruction, lanes,
                                                    std::index_sequence_for<Sources...>{});
  }
};

template <auto function>
inline constexpr Handler lanewise = Lanewise<function>::run;

// The instance for a type, where 8- and 16-bit values have been extended to 32.
template <auto narrow, auto wide>
Handler by_width(Type type) {
  return type.bytes == 8 ? lanewise<wide> : lanewise<narrow>;
}

template <auto u32, auto u64, auto s32, auto s64>
Handler by_sign_and_width(Type type) {
  return type.is_signed() ? by_width<s32, s64>(type) : by_width<u32, u64>(type);
}

}  // namespace qw::sim
