#include "host/plan/describe.hpp"

#include <array>
#include <variant>

#include "host/plan/batch.hpp"

namespace qw::detail {
namespace {

using std::to_string;

const char* name(Operation operation) {
  constexpr std::array names{"dft",    "real dft",       "real inverse dft",
                             "packed", "packed inverse", "dct1",
                             "dct2",   "dct3",           "dct4",
                             "dst1",   "dst2",           "dst3",
                             "dst4",   "halfcomplex",    "halfcomplex inverse",
                             "hartley"};
  return names.at(static_cast<std::size_t>(operation));
}

std::string words(const TilePass& pass) {
  std::string text = "complex DFT of ";
  for (const TileAxis& line : pass.axes) {
    if (&line != &pass.axes.front()) text += " x ";
    text += to_string(line.method.points);
    if (line.method.padded != 0) text += " (Bluestein, " + to_string(line.method.padded) + ")";
  }
  return text;
}

std::string words(const SplitPass& pass) {
  return "four-step, " + to_string(pass.lines) + " complex DFTs of " + to_string(pass.length);
}

std::string words(const BitReversalPass& /*pass*/) { return "bit reversal"; }

std::string words(const PointwisePass& pass) {
  constexpr std::array steps{"Bluestein's chirp and padding", "Bluestein's filter", "Bluestein's chirp",
                             "separate", "combine"};
  return steps.at(static_cast<std::size_t>(pass.action));
}

std::string words(const FilterPass& pass) { return words(pass.forward) + ", multiplication and inverse"; }

std::string words(const MultiplyPass& /*pass*/) { return "multiplication"; }

std::string words(const CopyPass& pass) { return pass.adds ? "addition" : "copy"; }

std::string words(const ExactPass& pass) {
  return "number-theoretic transforms of 2^" + to_string(pass.bits) + " points, modulo three primes";
}

std::string words(const TridiagonalPass& /*pass*/) { return "tridiagonal solve"; }

/// Pass loops with one purpose share out one array between them, and so count once.
bool continues(const Schedule& schedule, std::size_t pass_loop) {
  return pass_loop > 0 &&
         schedule.pass_loops[pass_loop].purpose == schedule.pass_loops[pass_loop - 1].purpose;
}

}  // namespace

std::string describe(const std::vector<TileAxis>& axes) {
  std::string text;
  for (const auto& [axis, method] : axes) {
    if (!text.empty()) text += " and ";
    text +=
        "axis " + to_string(axis.label) + " (" + name(axis.operation) + ", " + to_string(axis.length) + ")";
  }
  return text;
}

int pass_count(const Schedule& schedule) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < schedule.pass_loops.size(); ++i) {
    if (!continues(schedule, i)) count += schedule.pass_loops[i].passes.size();
  }
  return static_cast<int>(count);
}

std::string describe(const Schedule& schedule, const std::function<std::string(const Pass&)>& remark) {
  std::string text;
  std::size_t number = 0;
  for (std::size_t i = 0; i < schedule.pass_loops.size(); ++i) {
    const PassLoop& pass_loop = schedule.pass_loops[i];
    if (continues(schedule, i)) number -= schedule.pass_loops[i - 1].passes.size();
    for (const PlacedPass& placed : pass_loop.passes) {
      text += "pass " + to_string(++number) + (continues(schedule, i) ? ", continued: " : ": ") +
              pass_loop.purpose;
      text += ": " + std::visit([](const auto& work) { return words(work); }, placed.pass.work);
      text += ", batch " + to_string(line_count(placed.pass.batch));
      if (repeat_count(pass_loop) > 1) text += ", " + to_string(repeat_count(pass_loop)) + " times";
      if (placed.destination.real.array == Array::workspace) text += ", into the workspace";
      text += remark(placed.pass) + "\n";
    }
  }
  return text;
}

std::string describe(const Schedule& schedule) {
  return describe(schedule, [](const Pass& /*pass*/) { return std::string(); });
}

}  // namespace qw::detail
