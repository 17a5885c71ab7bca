#include "host/plan/schedule.hpp"

#include <algorithm>
#include <utility>

namespace qw::detail {
namespace {

template <class Body>
void for_each_address(Schedule& schedule, const Body& body) {
  const auto visit = [&](PlacedPass& placed) {
    for (Place* place : {&placed.source, &placed.destination}) {
      body(place->real);
      body(place->imaginary);
    }
  };
  for (PassLoop& pass_loop : schedule.pass_loops) {
    for (PlacedPass& placed : pass_loop.passes) visit(placed);
    if (pass_loop.clearing) visit(*pass_loop.clearing);
  }
}

}  // namespace

void append(Schedule& schedule, Schedule part, std::int64_t input_offset, std::int64_t output_offset) {
  for_each_address(part, [&](Address& address) {
    if (address.array < Array::workspace)
      address.offset += address.array < Array::output ? input_offset : output_offset;
  });
  schedule.precision = part.precision;
  schedule.workspace_bytes = std::max(schedule.workspace_bytes, part.workspace_bytes);
  for (PassLoop& pass_loop : part.pass_loops) schedule.pass_loops.push_back(std::move(pass_loop));
}

void move_to_workspace(Schedule& schedule, Array array, std::int64_t reals) {
  for_each_address(schedule, [&](Address& address) {
    if (address.array == Array::workspace) address.offset += reals;
    if (address.array == array) address.array = Array::workspace;
  });
  schedule.workspace_bytes += static_cast<std::size_t>(reals) * real_bytes(schedule.precision);
}

void read_from_output(Schedule& schedule) {
  for_each_address(schedule, [](Address& address) {
    if (address.array == Array::input) address.array = Array::output;
    if (address.array == Array::input_second) address.array = Array::output_second;
  });
}

}  // namespace qw::detail
