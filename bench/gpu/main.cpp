// On the simulator, models our time and VkFFT's. On a real GPU, measures them, and cuFFT's.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <stdexcept>

#include "bench/gpu/tables.hpp"

namespace {

constexpr const char* usage =
    "usage: qw_bench_gpu [OPTION...] [CASE...]\n"
    "  CASE             KIND PRECISION SHAPE [columns N] [inverse | filter | separable | poisson], as one\n"
    "                   argument: 'dct2 f64 64x64x64'. The kinds are complex, real, dct1 to dct4 and dst1\n"
    "                   to dst4. With columns, a last axis of N is not transformed. After poisson,\n"
    "                   'stretched A' gives axis A unequal cells. Any other text picks from the suite.\n"
    "  --large          add the suite's arrays of over 16 MiB, which take up to minutes each\n"
    "  --relatives      add each case's inverse, and to a dct2 the other sine and cosine types\n"
    "  --card NAME      a100 (the default), h100 or 4090\n"
    "  --sms N          the multiprocessors to keep of it; 4 by default\n"
    "  --forget-tables  L1 keeps no table from one tile to the next\n"
    "  --ours           leave out VkFFT\n"
    "  --no-check       leave out the comparison with the CPU's result, and the simulator's checks\n"
    "  --breakdown      say where each launch's cycles went\n"
    "  --save FILE      also write the modelled times to a file\n"
    "  --measure FILE   time the GPU, and print that beside the file's times. On the simulator, a "
    "rehearsal\n";

struct Arguments {
  qw::bench::Settings settings;
  bool help = false;
  bool large = false;
  bool relatives = false;
  std::string save;
  std::string measure;
  std::vector<std::string> names;
};

void choose_card(const std::string& name, qw::bench::Settings& settings) {
  const std::map<std::string, std::pair<const char*, int>> cards{
      {"a100", {"A100", 80}}, {"h100", {"H100", 90}}, {"4090", {"RTX 4090", 89}}};
  const auto card = cards.find(name);
  if (card == cards.end()) throw std::invalid_argument("the card must be a100, h100 or 4090, got " + name);
  settings.card = card->second.first;
  settings.model.architecture = card->second.second;
}

Arguments parse(std::span<char*> words) {
  Arguments arguments;
  qw::bench::Settings& settings = arguments.settings;
  const std::map<std::string, std::pair<bool*, bool>> switches{
      {"--help", {&arguments.help, true}},
      {"--large", {&arguments.large, true}},
      {"--relatives", {&arguments.relatives, true}},
      {"--forget-tables", {&settings.model.forgets_tables, true}},
      {"--ours", {&settings.with_vkfft, false}},
      {"--no-check", {&settings.model.checks, false}},
      {"--breakdown", {&settings.with_breakdown, true}}};
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string word = words[i];
    const auto value = [&] {
      if (++i == words.size()) throw std::invalid_argument(word + " needs a value");
      return words[i];
    };
    if (const auto found = switches.find(word); found != switches.end()) {
      *found->second.first = found->second.second;
    } else if (word == "--card") {
      choose_card(value(), settings);
    } else if (word == "--sms") {
      char* end = nullptr;
      settings.model.multiprocessors = static_cast<int>(std::strtol(value(), &end, 10));
      if (*end != '\0' || settings.model.multiprocessors < 1)
        throw std::invalid_argument("--sms takes a positive number");
    } else if (word == "--save") {
      arguments.save = value();
    } else if (word == "--measure") {
      arguments.measure = value();
    } else if (word.starts_with('-')) {
      throw std::invalid_argument("unknown option " + word + "; --help lists them");
    } else {
      arguments.names.push_back(word);
    }
  }
  return arguments;
}

std::vector<qw::counts::Workload> select(const Arguments& arguments) {
  std::vector<qw::counts::Workload> cases;
  const auto add = [&](const qw::counts::Workload& workload) {
    cases.push_back(workload);
    if (!arguments.relatives || workload.inverse || workload.operation != qw::counts::WorkloadKind::transform)
      return;
    for (const qw::counts::PassBudget& relative : qw::counts::relatives({workload}))
      cases.push_back(relative.workload);
  };
  for (const std::string& name : arguments.names.empty() ? std::vector<std::string>{""} : arguments.names) {
    const std::size_t before = cases.size();
    if (const auto workload = qw::counts::parse_workload(name)) {
      add(*workload);
      continue;
    }
    for (const qw::counts::Workload& workload : qw::bench::suite(arguments.large)) {
      if ((workload.name() + " ").find(name) != std::string::npos) add(workload);
    }
    if (cases.size() == before)
      throw std::invalid_argument("`" + name + "` is no case, nor part of one's name");
  }
  return cases;
}

}  // namespace

int main(int argc, char** argv) try {
  Arguments arguments = parse(std::span(argv + 1, argv + argc));
  if (arguments.help) return std::fputs(usage, stdout) < 0 ? 1 : 0;
  arguments.settings.cases = select(arguments);
  if (arguments.measure.empty() && qw::sim::present())
    return qw::bench::print_modelled(arguments.settings, arguments.save) ? 0 : 1;
  const qw::bench::SavedTimes modelled = arguments.measure.empty()
                                             ? qw::bench::SavedTimes{"nothing", {}}
                                             : qw::bench::read_modelled(arguments.measure);
  return qw::bench::print_times(arguments.settings, modelled) ? 0 : 1;
} catch (const std::invalid_argument& error) {
  std::fprintf(stderr, "qw_bench_gpu: %s\n", error.what());
  return 2;
} catch (const std::exception& error) {
  std::fprintf(stderr, "qw_bench_gpu: %s\n", error.what());
  return 1;
}
