#include "host/arrays/call.hpp"

#include "host/support/text.hpp"

namespace qw::detail {
namespace {

constexpr std::uintptr_t workspace_alignment = 16;

/// In reals. Both pointers are aligned for them.
std::int64_t distance(const Operand& from, const void* to) {
  return static_cast<std::int64_t>(as_integer(to) - as_integer(from.zero)) / from.real_size;
}

}  // namespace

Operand::Operand(const Data& data, const Footprint& layout, Precision precision, const char* role)
    : zero(static_cast<std::byte*>(const_cast<void*>(data.pointer))),
      footprint(&layout),
      real_size(static_cast<std::int64_t>(real_bytes(precision))),
      name(role) {
  if (data.size >= 0 && data.size * layout.width < layout.end - layout.begin) {
    refuse("the ", name, " holds ", data.size, " elements, but needs ",
           (layout.end - layout.begin) / layout.width);
  }
  if (zero == nullptr) refuse("the ", name, " is a null pointer");
  if (const std::uintptr_t excess = as_integer(zero) & (real_bytes(precision) - 1); excess != 0) {
    refuse("the ", name, " must be aligned to ", real_size, " bytes, but its address is ", excess,
           " past that");
  }
  if (data.size >= 0) zero -= layout.begin * real_size;
}

void refuse_overlap(const Operand& a, const Operand& b) {
  refuse("the ", a.name, " and the ", b.name, " overlap without being in place: they start ",
         distance(a, b.zero), " reals apart");
}

void require_apart(const Operand& a, const Operand& b) {
  if (as_integer(a.end()) <= as_integer(b.begin()) || as_integer(b.end()) <= as_integer(a.begin())) return;
  if (overlap(*a.footprint, *b.footprint, distance(a, b.zero))) refuse_overlap(a, b);
}

bool is_same_array(const Operand& input, const Operand& output) {
  if (input.zero != output.zero) {
    require_apart(input, output);
  } else if (input.footprint->shape != output.footprint->shape ||
             input.footprint->strides != output.footprint->strides) {
    refuse("in place, the ", input.name, " and the ", output.name, " must have the same shape and strides");
  }
  return input.zero == output.zero;
}

void require_aligned_workspace(const void* data) {
  if (const std::uintptr_t excess = as_integer(data) % workspace_alignment; excess != 0) {
    refuse("the workspace must be aligned to ", workspace_alignment, " bytes, but its address is ", excess,
           " past that");
  }
}

void check_workspace(const Call& call, std::size_t bytes) {
  const Workspace& workspace = call.workspace;
  if (workspace.bytes() < bytes)
    refuse("the workspace holds ", workspace.bytes(), " bytes, but this call needs ", bytes);
  if (workspace.data() == nullptr) return;
  require_aligned_workspace(workspace.data());
  const Footprint used({static_cast<std::int64_t>(bytes) / call.operands[0].real_size}, {}, 1, "workspace");
  for (const Operand& operand : call.operands) {
    if (operand.zero != nullptr && overlap(*operand.footprint, used, distance(operand, workspace.data()))) {
      refuse("the workspace overlaps the ", operand.name);
    }
  }
}

}  // namespace qw::detail
