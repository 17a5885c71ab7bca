// On a real GPU, times us beside cuFFT, VkFFT and a copy. On the simulator, counts what those times depend
// on.
#include <algorithm>
#include <cstdio>
#include <exception>
#include <span>
#include <string>
#include <vector>

#include "bench/gpu/rivals.hpp"
#include "bench/gpu/tables.hpp"
#include "tests/counts/measure.hpp"

namespace {

constexpr const char* usage =
    "usage: qw_bench_gpu [OPTION...] [TEXT...]\n"
    "  TEXT          only the cases whose names contain one of these, such as 'dct2 f32'\n"
    "  --large       on the simulator, also the arrays over 64 MiB, which take up to minutes each\n"
    "  --relatives   also the inverses and the other sine and cosine types\n"
    "  --ours        leave out VkFFT's counts\n"
    "  --times       on the simulator, rehearse the timing table\n";

struct Arguments {
  bool large = false;
  bool relatives = false;
  bool ours = false;
  bool times = false;
  std::vector<std::string> filters;
};

std::vector<qw::counts::Target> select(const Arguments& arguments) {
  std::vector<qw::counts::Target> targets;
  for (const qw::counts::Target& target : qw::counts::forward_targets()) {
    targets.push_back(target);
    if (arguments.relatives) std::ranges::copy(qw::counts::relatives(target), std::back_inserter(targets));
  }
  std::erase_if(targets, [&](const qw::counts::Target& target) {
    const std::string name = target.workload.name() + " ";
    const auto matches = [&](const std::string& filter) { return name.find(filter) != std::string::npos; };
    if (qw::sim::present() && !arguments.large && target.workload.bytes() > std::size_t{65} << 20)
      return true;
    return !arguments.filters.empty() && std::ranges::none_of(arguments.filters, matches);
  });
  return targets;
}

int run(const Arguments& arguments) {
  cudaDeviceProp device{};
  qw::counts::check(cudaGetDeviceProperties(&device, 0));
  std::printf("%s, sm_%d%d; VkFFT %s\n", device.name, device.major, device.minor,
              qw::bench::vkfft_version().c_str());
  const std::vector<qw::counts::Target> targets = select(arguments);
  if (targets.empty()) {
    std::fputs("no case matches\n", stderr);
    return 2;
  }
  const bool times = arguments.times || !qw::sim::present();
  return (times ? qw::bench::print_times(targets) : qw::bench::print_counts(targets, !arguments.ours)) ? 0
                                                                                                       : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  Arguments arguments;
  for (const std::string word : std::span(argv + 1, argv + argc)) {
    if (word == "--large") {
      arguments.large = true;
    } else if (word == "--relatives") {
      arguments.relatives = true;
    } else if (word == "--ours") {
      arguments.ours = true;
    } else if (word == "--times") {
      arguments.times = true;
    } else if (word.starts_with('-')) {
      std::fputs(usage, word == "--help" ? stdout : stderr);
      return word == "--help" ? 0 : 2;
    } else {
      arguments.filters.push_back(word);
    }
  }
  return run(arguments);
} catch (const std::exception& error) {
  std::fprintf(stderr, "qw_bench_gpu: %s\n", error.what());
  return 1;
}
