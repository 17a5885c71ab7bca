#include "tests/support/runner.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <exception>
#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "tests/simulator/control.hpp"
#include "tests/support/guarded_array.hpp"

namespace qw::test {
namespace {

/// While it lives, a stray access prints a text before the program dies.
class LastWords {
 public:
  explicit LastWords(const std::string& text) {
    words = "the crash was in " + text + "\n";
    struct sigaction action = {};
    action.sa_handler = speak;
    sigaction(SIGSEGV, &action, &previous);
  }
  LastWords(const LastWords&) = delete;
  LastWords& operator=(const LastWords&) = delete;
  ~LastWords() { sigaction(SIGSEGV, &previous, nullptr); }

 private:
  // On return the access is tried again, and meets the previous handler.
  static void speak(int /*signal*/) {
    std::ignore = write(STDERR_FILENO, words.data(), words.size());
    sigaction(SIGSEGV, &previous, nullptr);
  }

  inline static std::string words;
  inline static struct sigaction previous = {};
};

/// A reference costs far more than a transform, and serves every back end and layout.
const ExactValues& remembered_reference(const Case& c, int draw, const Values& input) {
  constexpr std::size_t capacity = std::size_t{1} << 23;
  static std::map<std::string, ExactValues> references;
  static std::size_t held = 0;

  Case essence;
  essence.precision = c.precision;
  essence.domain = c.domain;
  essence.direction = c.direction;
  essence.problem = {c.problem.shape, c.problem.axes, c.problem.norm, {}, {}};
  essence.seed = c.seed;
  const std::string key = to_string(essence) + " " + std::to_string(draw);
  if (const auto found = references.find(key); found != references.end()) return found->second;

  if (held + input.size() > capacity) {
    references.clear();
    held = 0;
  }
  held += input.size();
  return references[key] = reference(c.problem, c.domain, c.direction, input);
}

}  // namespace

Runner::Runner(const TestBackend& backend, const Case& c)
    : space_(backend.space()), case_(c), plan_(backend, c) {}

Values Runner::run(const Values& input) const {
  const Layout from = input_layout(case_);
  const Layout to = output_layout(case_);
  const bool apart = case_.aliasing == CaseAliasing::apart;
  const bool in_place = case_.aliasing == CaseAliasing::in_place;

  std::int64_t input_offset = case_.input_offset;
  std::int64_t output_offset = case_.output_offset;
  if (in_place) {
    const std::int64_t zero = case_.input_offset + std::max(from.origin(), to.origin());
    input_offset = zero - from.origin();
    output_offset = zero - to.origin();
  }
  const std::int64_t input_end = input_offset + from.span();
  const std::int64_t output_end = output_offset + to.span();

  GuardedArray source(space_, case_.precision, apart ? input_end : std::max(input_end, output_end),
                      "input's allocation");
  std::optional<GuardedArray> second;
  if (apart) second.emplace(space_, case_.precision, output_end, "output's allocation").upload();
  GuardedArray& destination = second ? *second : source;
  source.put(from, input_offset, input);
  source.upload();

  const Layout scratch{{static_cast<std::int64_t>(plan_.workspace_size() / real_bytes(case_.precision))},
                       {1}};
  std::optional<GuardedArray> workspace;
  if (case_.own_workspace) workspace.emplace(space_, case_.precision, scratch.span(), "workspace").upload();

  plan_.run(source.at(input_offset + from.origin()), destination.at(output_offset + to.origin()),
            workspace ? workspace->at(0) : nullptr);

  source.download();
  if (apart) destination.download();
  Values result = destination.take(to, output_offset);
  if (in_place || case_.may_overwrite_input) source.take(from, input_offset);
  source.check_the_rest();
  if (apart) destination.check_the_rest();
  if (workspace) {
    workspace->download();
    workspace->take(scratch, 0);
    workspace->check_the_rest();
  }
  return result;
}

Values Runner::random_input(int draw) const {
  return random_values(input_layout(case_).count(), case_.precision, case_.seed * 1000 + draw);
}

testing::AssertionResult holds(const TestBackend& backend, const Case& c,
                               const std::function<testing::AssertionResult(const Runner&)>& test) {
  std::string label = "QW_CASE='" + to_string(c) + "' on " + backend.name;
  if (backend.runs_on != RunsOn::cpu && sim::present()) {
    label += " with QW_SIM_ARCH=" + std::to_string(sim::control()->configuration().architecture);
  }
  const LastWords last_words(label);
  std::optional<Runner> runner;
  testing::AssertionResult result = testing::AssertionFailure();
  try {
    result = test(runner.emplace(backend, c));
  } catch (const std::exception& error) {
    result << error.what();
    // A kernel's fault would otherwise fail every later test too.
    if (sim::present()) sim::control()->clear_faults();
  }
  if (!result) result << "\n" << label << "\n" << (runner ? runner->plan().describe() : "");
  return result;
}

ErrorMeter measure_error(const Runner& runner, const Case& c) {
  ErrorMeter meter;
  for (int draw = 0; draw == 0 || (meter.count() > 0 && meter.count() < fewest_measured_values); ++draw) {
    const Values input = runner.random_input(draw);
    const Values result = runner.run(input);
    meter.add(result, remembered_reference(c, draw, input));
  }
  return meter;
}

testing::AssertionResult is_right(const TestBackend& backend, const Case& c) {
  return holds(backend, c, [&](const Runner& runner) {
    if (runner.plan().spectrum_shape() != spectrum_shape(c.problem, c.domain)) {
      return testing::AssertionFailure() << "spectrum_shape() is wrong";
    }
    if (runner.plan().workspace_size() > c.workspace_limit) {
      return testing::AssertionFailure()
             << "the workspace of " << runner.plan().workspace_size() << " bytes is over the limit";
    }
    return measure_error(runner, c).within(error_bound(c.problem, c.precision));
  });
}

testing::AssertionResult are_right(const TestBackend& backend, const std::vector<Case>& cases) {
  for (const Case& c : cases) {
    if (testing::AssertionResult result = is_right(backend, c); !result) return result;
  }
  return cases.empty() ? testing::AssertionFailure() << "there are no cases" : testing::AssertionSuccess();
}

}  // namespace qw::test
