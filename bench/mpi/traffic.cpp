// What the planner would have the first rank send, for a 2048^3 complex float transform whose spectrum stays
// transposed. Nothing is sent. Only the time to plan is measured.
#include <chrono>
#include <cstdio>

#include "mpi/program.hpp"

int main() try {
  using namespace qw::mpi::detail;  // NOLINT(google-build-using-namespace)
  const Extents shape{2048, 2048, 2048};
  const CheckedProblem problem({false, true, true}, {shape, {{0}, {1}, {2}}});
  const auto mebibytes = [](std::int64_t reals) {
    return static_cast<double>(reals) * sizeof(float) / (1 << 20);
  };
  std::puts(
      "| Ranks | Signal | Box, MiB | Exchanges | Sent, MiB | Messages | Buffers, MiB | Planning, ms "
      "|\n|---|---|---|---|---|---|---|---|");
  for (const std::int64_t ranks : {8, 64, 512, 2048, 4096}) {
    for (const bool pencils : {false, true}) {
      if (!pencils && ranks > shape[0]) continue;
      const auto start = std::chrono::steady_clock::now();
      const BoxLayout signal =
          split(whole_box(shape), pencils ? DimensionList{0, 1} : DimensionList{0}, ranks, pencils);
      const BoxLayout spectrum = choose_stages(problem, signal, nullptr).back().after;
      const std::vector<DistributedStage> stages = choose_stages(problem, signal, &spectrum);
      const auto program_of = [&](bool inverse) {
        return make_program(local_transforms(stages, problem.norm(), inverse), 0, Precision::f32);
      };
      const std::array programs{program_of(false), program_of(true)};
      const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
      const Traffic traffic = traffic_of(programs[0]);
      std::printf("| %ld | %s | %.0f | %d | %.1f | %ld | %.1f | %.0f |\n", ranks,
                  pencils ? "pencils" : "slabs", mebibytes(2 * volume_of(signal[0])), programs[0].exchanges,
                  mebibytes(traffic.reals), traffic.messages, mebibytes(own_reals(programs[0])),
                  time.count());
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
