// The arrays of one run.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <quarterwave/data.hpp>
#include <quarterwave/options.hpp>

#include "host/arrays/footprint.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail {

inline std::uintptr_t as_integer(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }

/// An argument that has been checked against its footprint. A default one is absent.
struct Operand {
  Operand() = default;
  /// Refuses a null or misaligned pointer, and a container that is too short.
  Operand(const Data& data, const Footprint& layout, Precision precision, const char* role);

  [[nodiscard]] std::byte* begin() const { return zero + footprint->begin * real_size; }
  [[nodiscard]] std::byte* end() const { return zero + footprint->end * real_size; }

  std::byte* zero = nullptr;  // the address of element zero
  const Footprint* footprint = nullptr;
  std::int64_t real_size = 0;
  const char* name = "";
};

[[noreturn]] void refuse_overlap(const Operand& a, const Operand& b);

/// Refuses two arrays that share a byte.
void require_apart(const Operand& a, const Operand& b);

/// Whether two arrays are one, with the same layout. It refuses any other overlap.
bool is_same_array(const Operand& input, const Operand& output);

struct Call {
  static constexpr std::size_t first_output = 2;
  static constexpr std::size_t first_extra = 4;

  /// In the order of Array: two inputs, two outputs, and the extra inputs. All but the first input and the
  /// first output may be absent.
  std::array<Operand, first_extra + max_extra_arrays> operands;
  Stream stream;
  Workspace workspace;
  bool maps_pinned = false;  // kernels work on pinned memory where it is, as they do on managed memory
  double shift = 0;          // Arrays::shift
  const CallerCode* caller = nullptr;

  [[nodiscard]] bool in_place() const { return operands[0].zero == operands[first_output].zero; }

  [[nodiscard]] Arrays arrays(void* scratch) const {
    Arrays all{
        {operands[0].zero, operands[1].zero, operands[2].zero, operands[3].zero, scratch}, shift, caller};
    for (std::size_t i = first_extra; i < operands.size(); ++i) all.starts[i + 1] = operands[i].zero;
    return all;
  }
};

void require_aligned_workspace(const void* data);

/// Refuses a workspace of the caller's that is too small for `bytes`, misaligned, or in the way of the data.
void check_workspace(const Call& call, std::size_t bytes);

}  // namespace qw::detail
