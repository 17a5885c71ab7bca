// Which back ends a plan is made for. This happens once, in planning.
#pragma once

#include <cstddef>
#include <string>

#include <quarterwave/options.hpp>

#include "host/dispatch/program_cache.hpp"

namespace qw::detail {

/// The value of the variable QW_BACKEND.
Backend backend_from_environment();

/// For an interface that knows where its data is. Host data then costs no CUDA call, unless QW_BACKEND asks
/// for them.
Options options_for(bool on_device, int threads);

struct BackendChoice {
  int device_count = 0;            // that the plan sees
  int device = -1;                 // that it was planned for, if any
  bool offloads = false;           // host data goes to that device
  std::size_t workspace_size = 0;  // enough for any call, on any back end
  std::string fallback_reason;     // why it does not offload, although QW_BACKEND asks for that
};

/// Checks the options, plans for the CPU and for one device as they allow, and makes the tables of the one
/// that will probably be used. `data_bytes` is the least that the arrays of any call occupy. Unless the
/// options name a device, it is `likely_device`, or if that is -1 the current one.
BackendChoice choose_backends(ProgramCache& programs, std::size_t data_bytes, int likely_device);

}  // namespace qw::detail
