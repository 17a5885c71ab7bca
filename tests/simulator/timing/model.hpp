// The timing model: runs a launch's machine code cycle by cycle on part of a card.
#pragma once

#include <cstdio>

#include "sass/warp.hpp"
#include "timing/memory_system.hpp"

namespace qw::sim::timing {

struct ModelOptions {
  unsigned resident_blocks = 1;    // on each multiprocessor
  std::uint64_t shared_bytes = 0;  // that the carve-out must hold
  bool forgets_tables = false;
  std::FILE* profile = nullptr;  // to list what each instruction cost
};

// One device. Its L2 keeps its contents from one launch to the next.
class Model {
 public:
  explicit Model(const ModelledCard& machine) : machine_(machine), memory_(machine) {}

  // The journal, if there is one, can then undo the kernel's writes.
  Timing run(const KernelLaunch& launch, const sass::Code& code, const ModelOptions& options,
             sass::Journal* journal);

 private:
  ModelledCard machine_;
  MemorySystem memory_;
  sass::AddressMap address_map_;
  Time clock_ = 0;
};

}  // namespace qw::sim::timing
