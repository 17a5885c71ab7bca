#include "host/operators/round_trip.hpp"

#include <algorithm>
#include <complex>
#include <utility>

#include "host/operators/convolution_layout.hpp"
#include "host/operators/sliced_filter.hpp"
#include "host/plan/pass_builder.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

struct FactorTable {
  std::vector<double> values;
  std::vector<std::int64_t> strides;  // of each dimension of the shape
};

FactorTable outer_product(const FactorTable& slow, FactorTable fast, bool complex) {
  const std::vector<double> inner = std::exchange(fast.values, {});
  const std::size_t width = complex ? 2 : 1;
  const auto at = [&](const std::vector<double>& values, std::size_t i) {
    return std::complex(values[i], complex ? values[i + 1] : 0);
  };
  for (std::size_t i = 0; i < slow.values.size(); i += width) {
    for (std::size_t j = 0; j < inner.size(); j += width) {
      fast.values.push_back(complex ? (at(slow.values, i) * at(inner, j)).real() : slow.values[i] * inner[j]);
      if (complex) fast.values.push_back((at(slow.values, i) * at(inner, j)).imag());
    }
  }
  for (std::size_t d = 0; d < fast.strides.size(); ++d)
    fast.strides[d] += slow.strides[d] * static_cast<std::int64_t>(inner.size() / width);
  return fast;
}

}  // namespace

Filter round_trip(const CheckedProblem& problem, const Footprint& result) {
  Filter filter{problem.transform(false), {}, {}, problem.transform(true)};
  filter.multiplier.unit = static_cast<double>(filter.forward.scale);
  filter.inverse.scale *= std::exchange(filter.forward.scale, 1);
  const std::vector<std::size_t> places = places_in(filter.forward);
  const std::size_t axes = filter.forward.axes.size();
  for (std::size_t i = 0; i < places.size(); ++i) {
    (places[i] < axes ? filter.inverse.axes[places[i]].output_stride
                      : filter.inverse.batch[places[i] - axes].output_stride) = result.strides[i];
  }
  filter.factor_strides.resize(places.size());
  return filter;
}

void keep_first(Transform& transform, const std::vector<std::int64_t>& stored, bool inverse) {
  for (TransformAxis& axis : transform.axes)
    (inverse ? axis.output : axis.input) =
        window_of(0, stored[static_cast<std::size_t>(axis.label)], axis.length);
}

void set_factor_strides(Filter& filter, std::size_t factor, const std::vector<std::int64_t>& strides) {
  const std::vector<std::size_t> places = places_in(filter.forward);
  for (std::size_t i = 0; i < places.size(); ++i) filter.factor_strides[places[i]].at(factor) = strides[i];
}

void set_tables(Filter& filter, std::vector<std::vector<double>> factors) {
  const bool complex = filter.multiplier.complex;
  std::vector<FactorTable> tables;
  for (std::size_t d = 0; d < factors.size(); ++d) {
    if (factors[d].empty()) continue;
    tables.push_back({std::move(factors[d]), std::vector<std::int64_t>(factors.size())});
    tables.back().strides[d] = complex ? 2 : 1;
  }
  while (tables.size() > max_factors) {
    std::ranges::stable_sort(tables, std::greater(),
                             [](const FactorTable& table) { return table.values.size(); });
    FactorTable last = std::move(tables.back());
    tables.pop_back();
    tables.back() = outer_product(tables.back(), std::move(last), complex);
  }
  for (std::size_t f = 0; f < tables.size(); ++f) {
    set_factor_strides(filter, f, tables[f].strides);
    filter.multiplier.tables.push_back(
        std::make_shared<const std::vector<double>>(std::move(tables[f].values)));
  }
}

std::vector<Variant> filter_variants(const Filter& filter, const char* name, bool can_be_in_place) {
  std::vector<Variant> variants{{name, {}}, {join(name, ", in place"), {}}};
  for (std::size_t in_place = 0; in_place < (can_be_in_place ? 2 : 1); ++in_place) {
    variants[in_place].schedule = [filter, in_place](const Limits& limits, std::size_t workspace_limit) {
      // The kernel of open boundaries is the one that is mirrored.
      return filter.multiplier.mirrored ? make_sliced_schedule(filter, in_place != 0, limits, workspace_limit)
                                        : make_schedule(filter, in_place != 0, limits, workspace_limit);
    };
  }
  return variants;
}

}  // namespace qw::detail
