#include "host/api/engine.hpp"

#include <algorithm>

#include "host/api/text.hpp"
#include "host/plan/planner.hpp"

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
      unwritable_{overlaps_itself(output_of(false)), overlaps_itself(output_of(true))},
      why_not_in_place_(problem_.is_empty() ? "" : problem_.why_not_in_place()),
      overwrites_(options.may_overwrite_input && !problem_.is_empty() && !unwritable_[0] &&
                  can_use_input(problem_.transform(true))),
      executor_(variants(), data_bytes(), options, overrides) {}

void Engine::refuse_output(bool inverse) const {
  const Footprint& output = output_of(inverse);
  std::vector<std::int64_t> strides = output.strides;
  for (std::int64_t& stride : strides) stride /= output.width;
  refuse(inverse ? "signal" : "spectrum", "_strides ", strides, " make elements of shape ", output.shape,
         " overlap, so that array cannot be written");
}

std::size_t Engine::data_bytes() const {
  const auto reals = [&](bool inverse) {
    return unwritable_.at(inverse ? 1 : 0) ? 0 : output_of(inverse).elements * output_of(inverse).width;
  };
  return static_cast<std::size_t>(std::max(reals(false), reals(true))) * real_bytes(problem_.precision());
}

std::vector<Variant> Engine::variants() const {
  if (problem_.is_empty()) return {};
  if (unwritable_[0] && unwritable_[1]) refuse_output(false);
  const bool shareable = why_not_in_place_.empty() && !unwritable_[0] && !unwritable_[1];
  std::vector<Variant> all;
  for (const bool inverse : {false, true}) {
    const Transform transform = problem_.transform(inverse);
    const std::array possible{!unwritable_.at(inverse ? 1 : 0), shareable,
                              inverse && overwrites_ && !unwritable_[1]};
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
  if (unwritable_[inverse ? 1 : 0]) refuse_output(inverse);
  const Operand from(input, output_of(!inverse), problem_.precision(), inverse ? "spectrum" : "signal");
  const Operand to(output, output_of(inverse), problem_.precision(), inverse ? "signal" : "spectrum");

  Placement placement =
      inverse && overwrites_ && input.writable ? Placement::overwrite_input : Placement::keep_input;
  if (from.zero == to.zero) {
    if (!why_not_in_place_.empty()) refuse(why_not_in_place_);
    if (unwritable_[inverse ? 0 : 1]) refuse_output(!inverse);
    placement = Placement::in_place;
  } else {
    require_apart(from, to);
  }
  executor_.run(variant_index(inverse, placement), {{from, {}, to, {}}, stream, workspace});
}

std::string Engine::describe() const {
  return problem_.describe() + "\n" +
         (problem_.is_empty() ? "no elements, and so no passes\n" : executor_.describe());
}

PlanBase::PlanBase(const PlanTypes& types, const Problem& problem, const Options& options)
    : engine_(std::make_shared<const Engine>(types, problem, options)) {}

const Engine& PlanBase::engine() const {
  if (!engine_) refuse("this plan has been moved from");
  return *engine_;
}

const std::vector<std::int64_t>& PlanBase::spectrum_shape() const {
  return engine().problem().spectrum().shape;
}

std::size_t PlanBase::workspace_size() const { return engine().executor().workspace_size(); }

Backend PlanBase::host_backend() const { return engine().executor().host_backend(); }

std::string PlanBase::describe() const { return engine().describe(); }

void PlanBase::run(bool inverse, const Data& input, const Data& output, Stream stream,
                   const Workspace& workspace) const {
  engine().run(inverse, input, output, stream, workspace);
}

}  // namespace qw::detail
