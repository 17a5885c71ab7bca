// The ways to run a pass, one in each file here. choice.cpp chooses among them. Those that can be null are so
// where they do not apply, or where another is better.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "host/cpu/inner_passes.hpp"
#include "host/cpu/task.hpp"

namespace qw::detail::cpu {

/// A pass of one axis with the lanes along each line, or null. It is run on `pieces` parts of an array.
template <class T>
TaskPointer<T> make_along_task(const TilePass& pass, const std::vector<Dimension>& batch, Scales scales,
                               std::int64_t pieces, const Kernels<T>& kernels);

/// A pass of one complex axis whose lines are neighbours, or null.
template <class T>
TaskPointer<T> make_columns_task(const TilePass& pass, const std::vector<Dimension>& batch, Scales scales,
                                 const Kernels<T>& kernels);

/// Neighbouring lines of a few points, by a sine or cosine transform's matrix, or null.
template <class T>
TaskPointer<T> make_small_matrices_task(const TileAxis& line, const std::vector<Dimension>& batch,
                                        double scale, const Kernels<T>& kernels);
bool has_small_matrices(const TransformAxis& axis);

/// For each of some contiguous `lines` in panels, in the units of steps/stages.hpp.
template <class T>
double panel_cost(const TileAxis& line, const Dimension& lines, const Kernels<T>& kernels);

/// Any lines along one axis, in panels.
template <class T>
TaskPointer<T> make_panel_task(const TileAxis& line, const std::vector<Dimension>& batch, Scales scales,
                               const Kernels<T>& kernels);

/// Small real arrays, each in one lane, or null.
template <class T>
TaskPointer<T> make_small_arrays_task(const TilePass& pass, const std::vector<Dimension>& batch,
                                      Scales scales, const Kernels<T>& kernels);

/// Several passes on one piece of the arrays after another, while it is in the cache.
template <class T>
TaskPointer<T> make_nested_task(const InnerPasses& inner, const Kernels<T>& kernels);

/// A split pass whose destination has no end, or a plain one.
template <class T>
TaskPointer<T> make_split_task(const SplitPass& pass, const std::vector<Dimension>& batch, Scales scales,
                               const Kernels<T>& kernels);

/// One end of the pass's method, between its lines and an array of terms.
template <class T>
TaskPointer<T> make_end_task(bool leaving, const PointwisePass& pass, const std::vector<Dimension>& batch,
                             double scale, const Kernels<T>& kernels);

/// The steps `separate` and `combine`.
template <class T>
TaskPointer<T> make_two_spectra_task(const PointwisePass& pass, const std::vector<Dimension>& batch);

/// Multiplies the destination. With no tables, the factor is the operands'.
template <class T>
TaskPointer<T> make_product_task(const Product<T>& product, std::vector<std::shared_ptr<const T>> tables,
                                 const std::vector<Dimension>& batch, const Kernels<T>& kernels);

template <class T>
TaskPointer<T> make_tridiagonal_task(const TridiagonalPass& pass, const std::vector<Dimension>& batch,
                                     double scale);

/// The convolutions modulo each prime, and then their combination.
std::array<TaskPointer<double>, 2> make_exact_tasks(const ExactPass& pass);

enum class Move : std::uint8_t { copy, add, zero };

template <class T>
TaskPointer<T> make_move_task(Move move, const std::vector<Dimension>& batch, double scale);

template <class T>
TaskPointer<T> make_bit_reversal_task(const BitReversalPass& pass, const std::vector<Dimension>& batch);

}  // namespace qw::detail::cpu
