// Chooses the tasks that carry out a pass.
#include <algorithm>
#include <type_traits>
#include <utility>
#include <variant>

#include "host/cpu/methods/methods.hpp"
#include "host/cpu/methods/rounded.hpp"
#include "host/math/chirp.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/fold_placement.hpp"

namespace qw::detail::cpu {
namespace {

/// A batch as it is in one array.
std::vector<Dimension> on_side(std::vector<Dimension> batch, std::int64_t Dimension::* stride) {
  for (Dimension& dimension : batch) dimension.input_stride = dimension.output_stride = dimension.*stride;
  return batch;
}

template <class T>
struct Adder {
  std::vector<PlacedTask<T>>& tasks;
  const PlacedPass& placed;
  const Kernels<T>& kernels;
  std::int64_t pieces;
  const std::vector<Dimension>& batch = placed.pass.batch;
  double scale = placed.pass.scale;
  Scales scales{placed.pass.input_scale, scale};

  void add(TaskPointer<T> task, const Place& source, const Place& destination) const {
    tasks.push_back({std::move(task), {{}, source, destination}});
  }

  /// False if there is no task.
  bool add(TaskPointer<T> task) const {
    if (!task) return false;
    add(std::move(task), placed.source, placed.destination);
    return true;
  }

  void operator()(const TilePass& pass) const {
    // Each method in turn may decline, except the last. methods/methods.hpp says what each is for.
    const TileAxis& line = pass.axes.front();
    if (pass.axes.size() > 1) {
      if (add(make_small_arrays_task(pass, batch, scales, kernels))) return;
      for (const InnerPasses& part : in_pieces(pass, batch, scales, sizeof(T), kernels.lanes)) add_part(part);
      return;
    }
    if (add(make_small_matrices_task(line, batch, scales.load * scale, kernels))) return;
    if (add(make_columns_task(pass, batch, scales, kernels))) return;
    if (add(make_small_arrays_task(pass, batch, scales, kernels))) return;
    if (add(make_along_task(pass, batch, scales, pieces, kernels))) return;
    add(make_panel_task(line, batch, scales, kernels));
  }

  void operator()(const FilterPass& pass) const {
    for (const InnerPasses& part : in_pieces(pass, batch, scales, sizeof(T), kernels.lanes)) add_part(part);
  }

  /// The passes of a lone piece are tasks of their own where they can be, so that threads share them.
  void add_part(const InnerPasses& part) const {
    if (line_count(part.outer) > 1 || part.workspace_reals > 0 || part.start != Dimension{}) {
      add(make_nested_task(part, kernels));
      return;
    }
    for (PlacedPass inner : part.passes) {
      for (Place* place : {&inner.source, &inner.destination}) {
        const Place& outer = place->real.array <= Array::input_second ? placed.source : placed.destination;
        const auto resolved = [&](const Address& address) {
          return address.array == Array::input || address.array == Array::output ? outer.real
                                                                                 : outer.imaginary;
        };
        *place = {resolved(place->real), resolved(place->imaginary), outer.repeat_strides};
      }
      add_tasks(tasks, inner, kernels);
    }
  }

  /// A last pass whose end is more than a copy leaves its results where it found them, in natural order. The
  /// end is then a pass of its own, along the line, where a term's mirror is a vector read backwards.
  void operator()(const SplitPass& pass) const {
    const std::int64_t points = pass.length * pass.lines;
    const std::optional<LineEnd>& end = pass.destination.end;
    if (!end || (!has_step(*end) && as_plain(end->fold, points))) {
      add(make_split_task(pass, batch, scales, kernels));
      return;
    }
    SplitPass in_place = pass;
    in_place.destination = pass.source;
    add(make_split_task(in_place, on_side(batch, &Dimension::input_stride), {scales.load, 1}, kernels),
        placed.source, placed.source);

    PointwisePass finish;
    finish.method.points = points;
    finish.method.exit = *end;
    finish.source_stride = pass.source.line_digits.front().stride;
    finish.destination_stride = pass.destination.stride;
    add(make_end_task(true, finish, batch, scale, kernels));
  }

  void operator()(const BitReversalPass& pass) const { add(make_bit_reversal_task<T>(pass, batch)); }

  void operator()(const PointwisePass& pass) const {
    using Action = PointwisePass::Action;
    if (pass.action == Action::separate || pass.action == Action::combine) {
      add(make_two_spectra_task<T>(pass, batch));
      return;
    }
    // Bluestein's products are made in place, in the workspace.
    const bool entering = pass.action == Action::chirp_in;
    const Place& terms = entering ? placed.destination : placed.source;
    const std::int64_t stride = entering ? pass.destination_stride : pass.source_stride;
    const auto along = [&](std::int64_t count) {
      std::vector<Dimension> all =
          on_side(batch, entering ? &Dimension::output_stride : &Dimension::input_stride);
      all.push_back({count, stride, stride, {2}});
      return all;
    };
    const auto tables = chirp_tables<T>(pass.method.points, pass.method.padded);
    const std::vector<Factor<T>>& factors = pass.action == Action::filter ? tables->spectrum : tables->chirp;
    const Product<T> product{.extents = {},
                             .complex = true,
                             .complex_factors = true,
                             .factor_sign = pass.action == Action::filter ? T{-1} : T{1},
                             .element_sign = entering ? T{1} : T{-1}};

    if (entering) add(make_end_task(false, pass, batch, scale, kernels));
    add(make_product_task(product, {{tables, &factors.front().re}}, simplify(along(std::ssize(factors))),
                          kernels),
        terms, terms);
    if (pass.action == Action::chirp_out) add(make_end_task(true, pass, batch, scale, kernels));
    if (!entering) return;
    std::vector<Dimension> padding = along(pass.method.padded - pass.method.points);
    padding.back().factor_strides = {};
    padding.push_back({2, 1, 1});
    Place rest = terms;
    rest.real.offset += pass.method.points * stride;
    add(make_move_task<T>(Move::zero, simplify(std::move(padding)), 0), rest, rest);
  }

  void operator()(const MultiplyPass& pass) const {
    const Multiplier& multiplier = pass.multiplier;
    std::vector<std::shared_ptr<const T>> tables;
    for (std::size_t f = 0; f < multiplier.tables.size(); ++f) {
      const std::shared_ptr<const std::vector<T>> table = rounded<T>(multiplier.tables[f]);
      tables.emplace_back(table, table->data() + multiplier.starts[f]);
    }
    const Product<T> product{{},
                             static_cast<int>(multiplier.factor_count()),
                             multiplier.rule == Multiplier::Rule::reciprocal_sum,
                             pass.complex,
                             multiplier.complex,
                             multiplier.conjugate ? T{-1} : T{1}};
    add(make_product_task(product, std::move(tables), batch, kernels));
  }

  void operator()(const TridiagonalPass& pass) const { add(make_tridiagonal_task<T>(pass, batch, scale)); }

  void operator()(const ExactPass& pass) const {
    if constexpr (std::is_same_v<T, double>) {
      for (TaskPointer<T>& task : make_exact_tasks(pass)) add(std::move(task));
    }
  }

  void operator()(const CopyPass& pass) const {
    add(make_move_task<T>(pass.adds ? Move::add : Move::copy, batch, scale));
  }
};

}  // namespace

template <class T>
void add_tasks(std::vector<PlacedTask<T>>& tasks, const PlacedPass& placed, const Kernels<T>& kernels,
               std::int64_t pieces) {
  std::visit(Adder<T>{tasks, placed, kernels, pieces}, placed.pass.work);
}

template void add_tasks(std::vector<PlacedTask<float>>&, const PlacedPass&, const Kernels<float>&,
                        std::int64_t);
template void add_tasks(std::vector<PlacedTask<double>>&, const PlacedPass&, const Kernels<double>&,
                        std::int64_t);

}  // namespace qw::detail::cpu
