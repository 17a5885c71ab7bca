// The caller's two layouts take all the axes that they can. Each layout between them takes as many of the
// rest as it can while its boxes stay near an even share: all of them in a slab, or one in a pencil.
#include "mpi/stages.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace qw::mpi::detail {
namespace {

std::size_t dimension_of(const Axis& axis) { return static_cast<std::size_t>(axis.index); }

/// Ranks that differ only along the dimensions that must become whole share their part out among themselves,
/// so each talks to few others. There is no such layout unless those parts are disjoint.
std::optional<BoxLayout> within_groups(const BoxLayout& from, const Extents& shape,
                                       const DimensionList& whole, const DimensionList& cut) {
  std::map<std::pair<Extents, Extents>, std::vector<std::size_t>> groups;
  for (std::size_t rank = 0; rank < from.size(); ++rank) {
    Box part = from[rank];
    if (volume_of(part) == 0) continue;
    for (const std::size_t d : whole) {
      part.begin[d] = 0;
      part.end[d] = shape[d];
    }
    groups[{part.begin, part.end}].push_back(rank);
  }
  BoxLayout layout(from.size(), empty_box(shape.size()));
  for (const auto& [corners, ranks] : groups) {
    const Box part{corners.first, corners.second};
    std::int64_t held = 0;
    for (const std::size_t rank : ranks) held += volume_of(from[rank]);
    if (held != volume_of(part)) return std::nullopt;
    // Dimensions that the group has whole come first, so that the next exchange can be within groups too.
    DimensionList order = cut;
    std::stable_partition(order.begin(), order.end(),
                          [&](std::size_t d) { return part.end[d] - part.begin[d] == shape[d]; });
    const BoxLayout boxes = split(part, order, std::ssize(ranks));
    for (std::size_t i = 0; i < ranks.size(); ++i) layout[ranks[i]] = boxes[i];
  }
  return layout;
}

class StageChooser {
 public:
  StageChooser(const CheckedProblem& problem, const BoxLayout* spectrum, Extents stored,
               std::optional<std::size_t> last)
      : problem_(problem),
        spectrum_(spectrum),
        last_(last),
        shape_(std::move(stored)),
        left_(problem.axes()),
        complex_(problem.types().complex_signal) {}

  std::vector<DistributedStage> choose(const BoxLayout& signal) && {
    add_stage(signal);
    while (!left_.empty() && !can_finish()) add_stage(next_layout());
    if (spectrum_ != nullptr &&
        !(left_.empty() && std::ranges::equal(stages_.back().after, *spectrum_, same_box)))
      add_stage(before_last_axes(*spectrum_));
    return std::move(stages_);
  }

 private:
  /// The layout that the axes that are left turn into this one.
  [[nodiscard]] BoxLayout before_last_axes(BoxLayout layout) const {
    for (const Axis& axis : left_)
      layout = resized(std::move(layout), dimension_of(axis), shape_[dimension_of(axis)]);
    return layout;
  }

  [[nodiscard]] bool is_left(std::optional<std::size_t> dimension) const {
    return std::ranges::count(left_, dimension, dimension_of) != 0;
  }

  [[nodiscard]] bool is_whole_at_end(const Axis& axis) const {
    return spectrum_ != nullptr && is_whole(*spectrum_, problem_.spectrum().shape, dimension_of(axis));
  }

  [[nodiscard]] bool can_finish() const {
    return std::ranges::all_of(left_, [&](const Axis& axis) { return is_whole_at_end(axis); });
  }

  /// Real data meets the halved axis before any other dft.
  void add_stage(const BoxLayout& layout) {
    const std::optional<std::size_t> halved = problem_.halved();
    const bool waits = is_left(halved) && !is_whole(layout, shape_, *halved);
    const bool halves = is_left(halved) && !waits;
    DistributedStage stage{{}, {problem_.types().is_double, complex_, complex_ || halves}, layout, layout};
    const bool finishes = std::ranges::all_of(
        left_, [&](const Axis& axis) { return is_whole(layout, shape_, dimension_of(axis)); });
    std::erase_if(left_, [&](const Axis& axis) {
      const bool ready = is_whole(layout, shape_, dimension_of(axis)) && !(waits && axis.kind == Kind::dft) &&
                         (finishes || dimension_of(axis) != last_);
      if (ready) stage.axes.push_back(axis);
      return ready;
    });
    for (const Axis& axis : stage.axes) {
      const std::size_t d = dimension_of(axis);
      shape_[d] = problem_.spectrum().shape[d];
      stage.after = resized(std::move(stage.after), d, shape_[d]);
    }
    complex_ = complex_ || halves;
    stages_.push_back(std::move(stage));
  }

  [[nodiscard]] BoxLayout layout_for(const DimensionList& whole) const {
    DimensionList cut;
    for (std::size_t d = 0; d < shape_.size(); ++d) {
      if (std::ranges::count(whole, d) == 0) cut.push_back(d);
    }
    const BoxLayout& from = stages_.back().after;
    BoxLayout fresh = split(whole_box(shape_), cut, std::ssize(from));
    std::optional<BoxLayout> grouped = within_groups(from, shape_, whole, cut);
    return grouped && largest_volume(*grouped) <= largest_volume(fresh) + largest_volume(fresh) / 8
               ? std::move(*grouped)
               : std::move(fresh);
  }

  [[nodiscard]] BoxLayout next_layout() const {
    // The halved axis comes first, and then the others that the last layout cannot do, the innermost first.
    const std::optional<std::size_t> halved = is_left(problem_.halved()) ? problem_.halved() : std::nullopt;
    DimensionList wanted;
    bool needs_halving = false;
    for (const Axis& axis : left_) {
      if (is_whole_at_end(axis)) continue;
      needs_halving = needs_halving || axis.kind == Kind::dft;
      if (dimension_of(axis) != halved) wanted.push_back(dimension_of(axis));
    }
    std::ranges::sort(wanted, std::greater(), [&](std::size_t d) { return std::pair(d != last_, d); });
    if (halved && needs_halving) wanted.insert(wanted.begin(), *halved);

    DimensionList whole{wanted.front()};
    BoxLayout layout = layout_for(whole);
    const std::int64_t share = volume_of(whole_box(shape_)) / std::ssize(layout);
    const std::int64_t allowed = std::max(share + share / 4, largest_volume(layout));
    for (auto next = wanted.begin() + 1; next != wanted.end(); ++next) {
      if (*next == last_ && whole.size() + 1 < wanted.size()) break;
      whole.push_back(*next);
      if (BoxLayout wider = layout_for(whole); largest_volume(wider) <= allowed) {
        layout = std::move(wider);
      } else {
        whole.pop_back();
      }
    }
    return layout;
  }

  const CheckedProblem& problem_;
  const BoxLayout* spectrum_;
  std::optional<std::size_t> last_;
  Extents shape_;  // as the stages so far have left it
  std::vector<Axis> left_;
  bool complex_;
  std::vector<DistributedStage> stages_;
};

}  // namespace

std::vector<DistributedStage> choose_stages(const CheckedProblem& problem, const BoxLayout& signal,
                                            const BoxLayout* spectrum) {
  return StageChooser(problem, spectrum, problem.signal().shape, std::nullopt).choose(signal);
}

std::vector<DistributedStage> choose_stages(const CheckedProblem& problem, const BoxLayout& grid,
                                            const PoissonModel& model) {
  return StageChooser(problem, nullptr, model.shape(), model.stretched_dimension()).choose(grid);
}

}  // namespace qw::mpi::detail
