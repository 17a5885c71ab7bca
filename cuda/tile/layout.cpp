#include "cuda/tile/layout.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <random>

namespace qw::detail::gpu {
namespace {

constexpr int no_padding = -1;
constexpr int most_banks = 32;

}  // namespace

VirtualSlot Layout::add(std::int64_t length, Role role) {
  const int bits = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(length - 1)));
  dimensions_.push_back({length, bits_, (VirtualSlot{1} << bits) - 1, role});
  bits_ += bits;
  return VirtualSlot{1} << dimensions_.back().shift;
}

VirtualSlot Layout::add_extra_term(std::size_t digits) {
  const VirtualSlot slot = add(2, Role::extra_term);
  dimensions_.back().digits = digits;
  return slot;
}

std::int64_t Layout::arrange(const std::vector<int>& residues, int bank_count,
                             std::vector<std::uint32_t>& pitches) const {
  std::array<std::int64_t, 64> spans;  // of all that is inside each dimension
  std::int64_t span = 1;
  for (std::size_t d = 0; d < dimensions_.size(); ++d) {
    const Dimension& dimension = dimensions_[d];
    spans.at(d) = span;
    std::int64_t pitch = std::max<std::int64_t>(span, dimension.role == Role::separate_parts ? 2 : 1);
    if (residues[d] != no_padding) pitch += (residues[d] - pitch) & (bank_count - 1);
    pitches[d] = static_cast<std::uint32_t>(pitch);
    span = dimension.role == Role::extra_term ? pitch + spans.at(d - dimension.digits)
                                              : span + pitch * (dimension.length - 1);
  }
  return span;
}

std::int64_t Layout::dense_slots() const {
  std::vector<std::uint32_t> pitches(dimensions_.size());
  return arrange(std::vector<int>(dimensions_.size(), no_padding), 1, pitches);
}

/// Only a pitch's residue modulo the banks matters, so the search is over residues: coordinate descent from
/// no padding, then from a few perturbations of the best so far. It is deterministic, and stops when no
/// conflict is left.
class Layout::Search {
 public:
  Search(const Layout& layout, const Accesses& accesses, int bank_count, std::int64_t most_slots)
      : layout_(layout),
        accesses_(accesses),
        banks_(bank_count),
        dense_slots_(layout.dense_slots()),
        most_slots_(std::max(most_slots, dense_slots_)),
        pitches_(layout.dimensions_.size()) {
    for (const Accesses::Fixed& sample : accesses.fixed) add_requests(sample);
    // The transfers take turns, so that a bad layout shows early whichever of them it is bad for.
    std::ranges::stable_sort(requests_, {}, &Request::number);
    for (const Dimension& dimension : layout.dimensions_) {
      std::array<float, most_banks>& bias = biases_.emplace_back();
      for (int turn = 0; turn < banks_; ++turn) {
        const double angle = std::numbers::pi * turn / banks_;
        const auto length = static_cast<double>(dimension.role == Role::extra_term ? 1 : dimension.length);
        bias.at(static_cast<std::size_t>(turn)) =
            turn == 0 ? 1.0F
                      : static_cast<float>(std::abs(std::sin(length * angle) / (length * std::sin(angle))));
      }
    }
  }

  std::vector<int> run() {
    std::vector<int> best = classic_start();
    double best_cost = descend(best);
    std::minstd_rand random;  // unseeded, since plans must repeat
    for (int restart = 0;
         restart < most_restarts && best_cost > good_enough() && evaluations_ < most_evaluations; ++restart) {
      std::vector<int> residues = best;
      for (std::size_t d = 1; d < residues.size(); ++d) {
        if (random() % 2 == 0) continue;
        const int before = residues[d];
        residues[d] = static_cast<int>(random() % static_cast<unsigned>(banks_)) / step() * step();
        if (layout_.arrange(residues, banks_, pitches_) > most_slots_) residues[d] = before;
      }
      const double found = descend(residues);
      if (found < best_cost) {
        best = residues;
        best_cost = found;
      }
    }
    return best;
  }

 private:
  static constexpr int most_restarts = 24;
  static constexpr int most_evaluations = 1500;

  /// Powers of two can often be freed of all conflicts. Other lengths have few to begin with, and keep some.
  [[nodiscard]] double good_enough() const {
    const bool powers_of_two = std::ranges::all_of(layout_.dimensions_, [](const Dimension& dimension) {
      return std::has_single_bit(static_cast<std::uint64_t>(dimension.length));
    });
    return (powers_of_two ? 0.04 : 0.2) *
           static_cast<double>(accesses_.fixed.size() + 2 * accesses_.free.size());
  }

  /// The best of the textbook layouts, which pad one dimension by one element and nest the rest around it.
  std::vector<int> classic_start() {
    std::vector<int> best(pitches_.size(), no_padding);
    double best_cost = cost(best, HUGE_VAL);
    for (std::size_t padded = 1; padded < best.size(); ++padded) {
      std::vector<int> residues(best.size(), no_padding);
      layout_.arrange(residues, banks_, pitches_);
      std::int64_t pitch = pitches_[padded] + step();
      for (std::size_t d = padded; d < best.size(); ++d) {
        if (layout_.dimensions_[d].role == Role::extra_term) continue;
        residues[d] = static_cast<int>(pitch % banks_);
        pitch *= layout_.dimensions_[d].length;
      }
      const double tried = cost(residues, best_cost);
      if (tried < best_cost) {
        best = residues;
        best_cost = tried;
      }
    }
    return best;
  }

  using Lanes = std::array<std::uint8_t, 32>;

  /// A dimension along which a request's lanes differ.
  struct Moving {
    std::size_t dimension = 0;
    std::uint32_t residue = 0;
  };

  struct Request {
    std::size_t number = 0;      // in its sample
    std::size_t group = 0;       // lanes that are served together
    double weight = 0;           // of one extra wavefront
    std::vector<Lanes> indices;  // along each dimension
    // The search changes a pitch or two at a time, so a request keeps what it last worked out.
    std::vector<Moving> moving;
    Lanes banks{};
    int extra = 0;
  };

  /// Conflicts depend only on the distances within each group of lanes, so requests that agree in those are
  /// counted once, with their weights added.
  void add_requests(const Accesses::Fixed& sample) {
    const auto group = static_cast<std::size_t>(sample.complex ? banks_ / 2 : banks_);
    constexpr std::size_t lanes = std::tuple_size_v<Lanes>;
    for (std::size_t first = 0; first < sample.slots.size(); first += lanes) {
      Request request;
      request.number = first / lanes;
      request.group = group;
      request.weight = static_cast<double>(group) / static_cast<double>(sample.slots.size());
      request.extra = extra_wavefronts(request);
      for (const Dimension& dimension : layout_.dimensions_) {
        Lanes& indices = request.indices.emplace_back();
        const auto index = [&](std::size_t lane) { return dimension.index(sample.slots[first + lane]); };
        for (std::size_t lane = 0; lane < lanes; ++lane)
          indices[lane] = static_cast<std::uint8_t>((index(lane) - index(lane / group * group)) % most_banks);
        if (indices != Lanes{}) request.moving.push_back({request.indices.size() - 1});
      }
      const auto same = std::ranges::find_if(requests_, [&](const Request& other) {
        return other.group == group && other.indices == request.indices;
      });
      if (same == requests_.end()) {
        requests_.push_back(std::move(request));
      } else {
        same->weight += request.weight;
      }
    }
  }

  [[nodiscard]] int step() const { return layout_.interleaves(1) ? 2 : 1; }

  double descend(std::vector<int>& residues) {
    constexpr double perfect = 0.04;
    double current = cost(residues, HUGE_VAL);
    for (bool improved = true; improved && current > perfect;) {
      improved = false;
      // Outer dimensions first: padding costs least there.
      for (std::size_t d = residues.size(); d-- > 1 && current > perfect;) {
        if (layout_.dimensions_[d].length == 1) continue;
        int chosen = residues[d];
        for (int residue = no_padding; residue < banks_; residue += residue < 0 ? 1 : step()) {
          residues[d] = residue;
          const double tried = cost(residues, current);
          if (tried < current) {
            improved = improved || tried < current - perfect;
            current = tried;
            chosen = residue;
          }
        }
        residues[d] = chosen;
      }
    }
    return current;
  }

  /// Wavefronts beyond the fewest possible, in units of one access to the whole tile, plus a charge for
  /// padding. It stops counting at `bound`.
  double cost(const std::vector<int>& residues, double bound) {
    const std::int64_t slots = layout_.arrange(residues, banks_, pitches_);
    if (slots > most_slots_) return HUGE_VAL;
    ++evaluations_;
    constexpr double padding_charge = 0.5;
    const auto dense = static_cast<double>(dense_slots_);
    double total = padding_charge * (static_cast<double>(slots) - dense) / dense;
    for (auto request = requests_.begin(); request != requests_.end() && total < bound; ++request)
      total += conflicts(*request);
    for (auto stage = accesses_.free.begin(); stage != accesses_.free.end() && total < bound; ++stage)
      total += 2 * imbalance(*stage);
    return total;
  }

  double conflicts(Request& request) const {
    const auto last_bank = static_cast<std::uint8_t>(banks_ - 1);
    Lanes banks = request.banks;
    bool changed = false;
    for (auto& [dimension, residue] : request.moving) {
      const auto change = static_cast<std::uint8_t>((pitches_[dimension] - residue) & last_bank);
      if (change == 0) continue;
      residue = pitches_[dimension];
      changed = true;
      const Lanes& indices = request.indices[dimension];
      for (std::size_t lane = 0; lane < banks.size(); ++lane)
        banks[lane] = static_cast<std::uint8_t>((banks[lane] + indices[lane] * change) & last_bank);
    }
    if (changed) {
      request.banks = banks;
      request.extra = extra_wavefronts(request);
    }
    return request.extra * request.weight;
  }

  static int extra_wavefronts(const Request& request) {
    int extra = 0;
    for (std::size_t first = 0; first < request.banks.size(); first += request.group) {
      std::array<std::uint8_t, most_banks> uses{};
      std::uint8_t worst = 0;
#pragma GCC unroll 8
      for (std::size_t lane = first; lane < first + request.group; ++lane)
        worst = std::max(worst, ++uses[request.banks[lane]]);
      extra += worst - 1;
    }
    return extra;
  }

  /// How far the fullest bank is above the mean. The histogram of banks is the convolution of one comb for
  /// each dimension, so its Fourier coefficients are products, and their sum bounds its peak.
  [[nodiscard]] double imbalance(const Accesses::Free& stage) const {
    const int frequencies = layout_.interleaves(stage.imaginary) ? banks_ / 2 : banks_;
    std::array<float, most_banks / 2 + 1> coefficients{};
    coefficients.fill(1);
    for (std::size_t d = 0; d < pitches_.size(); ++d) {
      if (layout_.dimensions_[d].index(stage.along | stage.imaginary) != 0) continue;
      for (std::uint32_t t = 1; t <= static_cast<std::uint32_t>(frequencies / 2); ++t) {
        coefficients[t] *= biases_[d][(pitches_[d] * t) & static_cast<std::uint32_t>(banks_ - 1)];
      }
    }
    double sum = 0;
    for (int t = 1; t <= frequencies / 2; ++t)
      sum += (2 * t == frequencies ? 1 : 2) * coefficients[static_cast<std::size_t>(t)];
    return sum;
  }

  const Layout& layout_;
  const Accesses& accesses_;
  int banks_;
  std::int64_t dense_slots_;
  std::int64_t most_slots_;
  int evaluations_ = 0;
  std::vector<std::uint32_t> pitches_;
  std::vector<Request> requests_;
  std::vector<std::array<float, most_banks>> biases_;  // for each dimension, by pitch times frequency
};

void Layout::choose_pitches(const Accesses& accesses, int bank_count, std::int64_t most_slots) {
  pitches_.resize(dimensions_.size());
  slots_ = arrange(Search(*this, accesses, bank_count, most_slots).run(), bank_count, pitches_);
}

std::uint32_t Layout::place(VirtualSlot slot) const {
  std::uint32_t placed = 0;
  for (std::size_t d = 0; d < dimensions_.size(); ++d) placed += dimensions_[d].index(slot) * pitches_[d];
  return placed;
}

std::vector<std::uint32_t> Layout::place(const std::vector<VirtualSlot>& slots) const {
  std::vector<std::uint32_t> placed(slots.size());
  for (std::size_t d = 0; d < dimensions_.size(); ++d) {
    const Dimension dimension = dimensions_[d];
    const std::uint32_t pitch = pitches_[d];
    for (std::size_t i = 0; i < slots.size(); ++i) placed[i] += dimension.index(slots[i]) * pitch;
  }
  return placed;
}

}  // namespace qw::detail::gpu
