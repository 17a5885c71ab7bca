#include "timing/model.hpp"

#include <deque>

#include "machine/grid.hpp"
#include "timing/multiprocessor.hpp"

namespace qw::sim::timing {
namespace {

// From the end of a kernel to the first block of the next one in its stream.
constexpr double launch_gap_ns = 2500;
// A kernel that neither stores nor ends a warp for so long is taken to hang.
constexpr Time patience = 50'000'000;
// As a part of the launch. Blocks that stay resident make one wave of many tiles.
constexpr double longest_wave = 0.125;

void write_profile(std::FILE* file, const SharedLaunchState& work) {
  std::fprintf(file, "# %s: %lu cycles\n# offset\tissued",
               readable_name(work.grid.launch.program->name).c_str(), work.statistics.model_cycles);
  for (const char* name : Timing::wait_names) std::fprintf(file, "\t%s", name);
  std::fputs("\tinstruction\n", file);
  for (std::size_t i = 0; i < work.profile.size(); ++i) {
    if (work.profile[i].issued == 0) continue;
    std::fprintf(file, "%04zx\t%lu", i * sass::instruction_bytes, work.profile[i].issued);
    for (const std::uint64_t cycles : work.profile[i].waited) std::fprintf(file, "\t%lu", cycles);
    std::fprintf(file, "\t%s\n", work.grid.code.listing[i].c_str());
  }
  std::fflush(file);
}

void sum_up(const SharedLaunchState& work, unsigned multiprocessors) {
  Timing& timing = work.statistics;
  for (const InstructionProfile& instruction : work.profile) {
    timing.sass_instructions += instruction.issued;
    timing.code_bytes += instruction.issued != 0 ? sass::instruction_bytes : 0;
    for (std::size_t reason = 0; reason < timing.waited.size(); ++reason)
      timing.waited[reason] += instruction.waited[reason];
  }
  timing.busy[Timing::schedulers] = timing.sass_instructions;
  for (const auto pipe : {Timing::schedulers, Timing::integer, Timing::fp32, Timing::fp64, Timing::special})
    timing.busy[pipe] /= multiprocessors * schedulers_per_sm;
  timing.busy[Timing::load_store] /= multiprocessors;
  timing.bank_conflict_cycles /= multiprocessors;
  timing.busy[Timing::l2] = (timing.l2_read_bytes + timing.l2_write_bytes) * work.memory.l2_cycles_per_byte();
  timing.busy[Timing::dram] =
      (timing.dram_read_bytes + timing.dram_write_bytes) * work.memory.dram_cycles_per_byte();
}

}  // namespace

Timing Model::run(const KernelLaunch& launch, const sass::Code& code, const ModelOptions& options,
                  sass::Journal* journal) {
  const DefaultArithmetic arithmetic;
  Timing timing;
  timing.registers = code.registers;
  timing.stack_bytes = code.stack_bytes;
  timing.resident_blocks = options.resident_blocks;
  timing.l1_bytes =
      machine_.hardware->unified_cache_kib * 1024 - machine_.hardware->carve_out(options.shared_bytes);
  timing.launch_gap_cycles = static_cast<Time>(launch_gap_ns * machine_.clock_ghz);
  memory_.begin_launch(timing);

  const Time start = clock_;
  clock_ += timing.launch_gap_cycles;
  SharedLaunchState work{.grid{launch, code, address_map_, journal},
                         .hardware = *machine_.hardware,
                         .memory = memory_,
                         .statistics = timing,
                         .forgets_tables = options.forgets_tables,
                         .profile = std::vector<InstructionProfile>(code.instructions.size()),
                         .blocks = launch.blocks(),
                         .last_progress = clock_};
  std::deque<Multiprocessor> multiprocessors;
  for (unsigned number = 0; number < machine_.multiprocessors; ++number)
    multiprocessors.emplace_back(work, number);
  for (unsigned place = 0; place < options.resident_blocks; ++place) {
    for (Multiprocessor& multiprocessor : multiprocessors) multiprocessor.start_block(place, clock_);
  }

  std::vector<Time> wakes(multiprocessors.size(), clock_);
  while (work.finished < work.blocks) {
    const Time now = std::ranges::min(wakes);
    if (now > work.last_progress + patience) {
      fail(cudaErrorLaunchTimeout,
           "kernel %s makes no progress in the timing model, where %u blocks are resident",
           readable_name(launch.program->name).c_str(), options.resident_blocks * machine_.multiprocessors);
    }
    clock_ = now;
    for (std::size_t i = 0; i < wakes.size(); ++i) {
      if (wakes[i] == now) wakes[i] = multiprocessors[i].advance(now);
    }
  }
  clock_ = work.end;
  timing.model_cycles = clock_ - start;
  const double wave = static_cast<double>(options.resident_blocks) * machine_.multiprocessors /
                      static_cast<double>(work.blocks);
  timing.steady_cycles = std::min(memory_.steady_cycles(std::min(wave, longest_wave)),
                                  timing.model_cycles - timing.launch_gap_cycles);
  sum_up(work, machine_.multiprocessors);
  if (options.profile != nullptr) write_profile(options.profile, work);
  return timing;
}

}  // namespace qw::sim::timing
