#include "host/api/engine.hpp"

#include <algorithm>

#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// The variants are those of the forward direction in this order, then those of the inverse.
constexpr std::array placements{Placement::keep_input, Placement::in_place, Placement::overwrite_input};
constexpr std::array placement_names{"", ", in place", ", overwriting the input"};

std::size_t variant_index(bool inverse, Placement placement) {
  const auto position =
      static_cast<std::size_t>(std::ranges::find(placements, placement) - placements.begin());
  return (inverse ? placements.size() : 0) + position;
}

}  // namespace

Engine::Engine(const PlanTypes& types, const Problem& problem, const Options& options,
               const LimitOverrides& overrides)
    : problem_(types, problem),
      overwrites_(options.may_overwrite_input && !problem_.is_empty() && problem_.can_write(false) &&
                  can_use_input(problem_.transform(true))),
      executor_(variants(), data_bytes(), options, overrides) {}

std::size_t Engine::data_bytes() const {
  const auto reals = [&](bool inverse) {
    return problem_.can_write(inverse)
               ? problem_.output_of(inverse).elements * problem_.output_of(inverse).width
               : 0;
  };
  return static_cast<std::size_t>(std::max(reals(false), reals(true))) * real_bytes(problem_.precision());
}

std::vector<Variant> Engine::variants() const {
  if (problem_.is_empty()) return {};
  if (!problem_.can_write(true)) problem_.require_writable(false);
  const bool shareable =
      problem_.why_not_in_place().empty() && problem_.can_write(false) && problem_.can_write(true);
  std::vector<Variant> all;
  for (const bool inverse : {false, true}) {
    const Transform transform = problem_.transform(inverse);
    const std::array possible{problem_.can_write(inverse), shareable,
                              inverse && overwrites_ && problem_.can_write(true)};
    for (std::size_t i = 0; i < placements.size(); ++i) {
      Variant& variant = all.emplace_back();
      variant.name = join(inverse ? "inverse" : "forward", placement_names.at(i));
      if (!possible.at(i)) continue;
      variant.schedule = [transform, placement = placements.at(i)](const Limits& limits,
                                                                   std::size_t workspace_limit) {
        return make_schedule(transform, placement, limits, workspace_limit);
      };
      // Someone who pads the rows, or gives up the input, has another way to run a real inverse without a
      // copy.
      variant.dispensable = i == 0 && can_use_input(transform) && (shareable || overwrites_);
    }
  }
  return all;
}

void Engine::run(bool inverse, const Data& input, const Data& output, Stream stream,
                 const Workspace& workspace) const {
  if (problem_.is_empty()) return;
  const auto [from, to] = problem_.operands(inverse, input, output);
  Placement placement =
      inverse && overwrites_ && input.writable ? Placement::overwrite_input : Placement::keep_input;
  if (from.zero == to.zero) placement = Placement::in_place;
  executor_.run(variant_index(inverse, placement), {{from, {}, to}, stream, workspace});
}

Fusable Engine::fusable(bool inverse) const {
  Fusable fusable{problem_.precision(), {}, problem_.output_of(!inverse), problem_.output_of(inverse)};
  if (!problem_.is_empty()) fusable.work = problem_.transform(inverse);
  return fusable;
}

PlanBase::PlanBase(const PlanTypes& types, const Problem& problem, const Options& options)
    : Planned(std::make_shared<const Engine>(types, problem, options)) {}

const std::vector<std::int64_t>& PlanBase::spectrum_shape() const {
  return facade().as<Engine>().problem().spectrum().shape;
}

void PlanBase::run(bool inverse, const Data& input, const Data& output, Stream stream,
                   const Workspace& workspace) const {
  facade().as<Engine>().run(inverse, input, output, stream, workspace);
}

}  // namespace qw::detail
