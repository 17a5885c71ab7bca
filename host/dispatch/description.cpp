#include "host/dispatch/description.hpp"

#include <algorithm>

#include "host/support/text.hpp"

namespace qw::detail {
namespace {

std::string indented(const std::string& lines) {
  std::string text;
  for (const char letter : lines) {
    if (text.empty() || text.back() == '\n') text += "  ";
    text += letter;
  }
  return text;
}

}  // namespace

std::string describe_passes(const ProgramCache& programs, const BackendChoice& choice) {
  const std::vector<Variant>& variants = programs.variants();
  if (variants.empty()) return "no elements, and so no passes\n";
  std::string text;
  const auto add = [&](const std::string& backend, const std::vector<Schedule>& schedules,
                       const auto& passes) {
    std::vector<std::string> shown;
    for (std::size_t i = 0; i < schedules.size(); ++i) {
      // A variant is shown only if it differs from the one before it in the same direction.
      const std::string direction = variants[i].name.substr(0, variants[i].name.find(','));
      if (schedules[i].pass_loops.empty() || std::ranges::count(shown, direction + passes(i)) != 0) continue;
      shown.push_back(direction + passes(i));
      const int count = pass_count(schedules[i]);
      text += join(backend, ", ", variants[i].name, ": ", count, count == 1 ? " pass" : " passes", ", ",
                   schedules[i].workspace_bytes, " bytes of workspace\n", indented(passes(i)));
    }
  };
  if (choice.device >= 0) {
    const std::vector<Schedule>& schedules = programs.device_schedules(choice.device);
    const std::vector<std::string> passes = gpu::describe(choice.device, schedules);
    add(join("cuda (device ", choice.device, ")"), schedules, [&](std::size_t i) { return passes[i]; });
  }
  if (!choice.offloads) {
    add(join("cpu (", cpu::target_name(), ")"), programs.cpu_schedules(),
        [&](std::size_t i) { return describe(programs.cpu_schedules()[i]); });
  }
  return text;
}

}  // namespace qw::detail
