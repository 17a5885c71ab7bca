// A tridiagonal pass, by the partition method. A block takes neighbouring lines, and each thread a chunk of
// one of them, which it loads at once and condenses in its registers. A tree in shared memory joins the
// chunks and finds their last unknowns, from which each thread finishes its own. So the data is read once and
// written once, and no factor is stored.
//
// A line with several sections is read twice: first to find the last unknown of each, and then to solve them.
#include "cuda/device/kernels.hpp"
#include "cuda/device/loops.cuh"
#include "cuda/device/tridiagonal_parameters.hpp"
#include "host/math/pivoting.hpp"

namespace qw::detail::gpu {
namespace {

template <class Item>
__device__ __forceinline__ Item* shared_at(std::uint32_t bytes) {
  extern __shared__ __align__(16) unsigned char tridiagonal_storage[];
  return reinterpret_cast<Item*>(tridiagonal_storage + bytes);
}

// Pivots are far from the ends of the range, and an error of one ulp is a rounding like any other.
__device__ __forceinline__ float reciprocal(float value) {
  float inverse = 0;
  asm("rcp.approx.ftz.f32 %0, %1;" : "=f"(inverse) : "f"(value));
  return inverse;
}
__device__ __forceinline__ double reciprocal(double value) { return 1 / value; }

__device__ __forceinline__ TridiagonalRow<float> read_row(const TridiagonalRow<float>* row) {
  const float4 all = __ldg(reinterpret_cast<const float4*>(row));
  return {all.x, all.y, all.z, all.w};
}

__device__ __forceinline__ TridiagonalRow<double> read_row(const TridiagonalRow<double>* row) {
  const double2 couplings = __ldg(reinterpret_cast<const double2*>(row));
  const double2 rest = __ldg(reinterpret_cast<const double2*>(row) + 1);
  return {couplings.x, couplings.y, rest.x, rest.y};
}

template <class T>
struct TridiagonalLine {
  const T* source;
  T* destination;
  T sum;
  bool exists;

  __device__ __forceinline__ TridiagonalLine(const TridiagonalParameters<T>& parameters, std::uint64_t number)
      : exists(number < parameters.lines.count) {
    const LoopPosition position = locate(parameters.lines, exists ? number : parameters.lines.count - 1, 0);
    source = parameters.source + position.source;
    destination = parameters.destination + position.destination;
    sum = 0;
#pragma unroll
    for (int f = 0; f < 2; ++f) {
      if (parameters.eigenvalues[f] != nullptr) sum += __ldg(parameters.eigenvalues[f] + position.factors[f]);
    }
    sum += parameters.shift;
  }

  [[nodiscard]] __device__ __forceinline__ bool is_singular() const { return exists && sum == 0; }
};

/// A thread's place in its block: which of the lines, and which of that line's threads.
struct ThreadPlace {
  std::uint32_t column;
  std::uint32_t chunk;
};

/// Threads solve with neighbouring lines side by side, so that a warp has one row of coefficients.
template <class T>
__device__ __forceinline__ ThreadPlace solving_place(const TridiagonalParameters<T>& parameters) {
  std::uint32_t chunk = threadIdx.x;
  const std::uint32_t column = parameters.width.take_digit(chunk);
  return {column, chunk};
}

/// They load and store in the order of memory.
template <class T>
__device__ __forceinline__ ThreadPlace moving_place(const TridiagonalParameters<T>& parameters, bool tiled) {
  if (!tiled) return solving_place(parameters);
  std::uint32_t column = threadIdx.x;
  const std::uint32_t chunk = parameters.chunks.take_digit(column);
  return {column, chunk};
}

template <class T>
__device__ __forceinline__ TridiagonalLine<T> line_at(const TridiagonalParameters<T>& parameters,
                                                      const ThreadPlace& place) {
  return {parameters, std::uint64_t{blockIdx.x} * parameters.width.value + place.column};
}

/// Nearly all blocks have one section and no singular line. Their code is compiled apart, with fewer
/// registers.
enum class BlockKind { strided, tiled, any };

/// If `full`, every chunk has the most rows.
template <class T, BlockKind known, bool full = false>
class LineSolver {
 public:
  __device__ __forceinline__ LineSolver(const TridiagonalParameters<T>& parameters,
                                        const TridiagonalLine<T>& moved)
      : parameters_(parameters), line_(moved) {}

  /// `singular` is true in the whole block if it is of any line.
  __device__ __forceinline__ void run(bool singular) {
    const T mean = singular ? mean_of(line_.source, parameters_.source_stride) : 0;
#pragma unroll 1
    for (std::uint32_t step = sections() == 1 ? 1 : 0; step < 2 * sections(); ++step) {
      const bool solves = step >= sections();
      const std::uint32_t section = solves ? step - sections() : step;
      first_ = section * parameters_.chunks.value * parameters_.chunk_rows.value;
      rows_ = min(parameters_.chunks.value * parameters_.chunk_rows.value, parameters_.length - first_);
      load(mean);
      const CondensedRows<T> whole = join_chunks(condense());
      if (solver().chunk == 0 && (!solves || sections() == 1)) join_sections(whole, section);
      if (solves) {
        find_chunk_ends(section);
        substitute();
        store();
      }
      if (known == BlockKind::any) __syncthreads();
    }
    if (singular) remove_mean();
  }

 private:
  [[nodiscard]] __device__ __forceinline__ bool is_tiled() const {
    return known == BlockKind::any ? parameters_.tile_pitch != 0 : known == BlockKind::tiled;
  }
  [[nodiscard]] __device__ __forceinline__ std::uint32_t sections() const {
    return known == BlockKind::any ? parameters_.sections : 1;
  }
  [[nodiscard]] __device__ __forceinline__ ThreadPlace solver() const { return solving_place(parameters_); }
  [[nodiscard]] __device__ __forceinline__ ThreadPlace mover() const {
    return moving_place(parameters_, is_tiled());
  }

  /// Rows of this section, evenly spaced. Their count may be 0 or less.
  struct RowRange {
    std::uint32_t start;
    std::uint32_t step;
    int count;

    /// Calls body(i, element) for the i-th of them in a line whose elements are `stride` apart.
    template <class Element, class Stride, class Body>
    __device__ __forceinline__ void over(Element* line, Stride stride, const Body& body) const {
      Element* element = line + start * stride;
#pragma unroll
      for (int i = 0; i < most_chunk_rows; ++i, element += step * stride) {
        if (i < count) body(i, *element);
      }
    }
  };

  [[nodiscard]] __device__ __forceinline__ RowRange solved_rows() const {
    if (full) return {solver().chunk * most_chunk_rows, 1, most_chunk_rows};
    const std::uint32_t start = solver().chunk * parameters_.chunk_rows.value;
    return {start, 1, static_cast<int>(min(start + parameters_.chunk_rows.value, rows_) - start)};
  }

  [[nodiscard]] __device__ __forceinline__ RowRange moved_rows() const {
    if (!is_tiled()) return solved_rows();
    std::uint32_t count = rows_ + parameters_.chunks.value - 1 - mover().chunk;
    parameters_.chunks.take_digit(count);
    return {mover().chunk, parameters_.chunks.value, full ? most_chunk_rows : static_cast<int>(count)};
  }

  /// The chunks that have rows in this section.
  [[nodiscard]] __device__ __forceinline__ std::uint32_t used_chunks() const {
    std::uint32_t last = rows_ - 1;
    parameters_.chunk_rows.take_digit(last);
    return last + 1;
  }

  [[nodiscard]] __device__ __forceinline__ const TridiagonalRow<T>* coefficients() const {
    return shared_at<TridiagonalRow<T>>(0) + solver().chunk * chunk_pitch;
  }

  /// The last unknown of the chunk `distance` after this thread's, in the same line. It may be chunk -1.
  [[nodiscard]] __device__ __forceinline__ Substitution<T>& chunk_end(int distance) const {
    return shared_at<Substitution<T>>(
        parameters_.chunk_ends_at)[threadIdx.x + (distance + 1) * parameters_.width.value];
  }

  [[nodiscard]] __device__ __forceinline__ Substitution<T>& section_end(std::uint32_t section) const {
    return shared_at<Substitution<T>>(
        parameters_.section_ends_at)[section * parameters_.width.value + threadIdx.x];
  }

  __device__ __forceinline__ void put_in_tile(const RowRange& range, std::uint32_t column) const {
    range.over(shared_at<T>(parameters_.work_at) + column * parameters_.tile_pitch, 1U,
               [&](int i, T& slot) { slot = values_[i]; });
  }

  __device__ __forceinline__ void take_from_tile(const RowRange& range, std::uint32_t column) {
    range.over(shared_at<T>(parameters_.work_at) + column * parameters_.tile_pitch, 1U,
               [&](int i, T& slot) { values_[i] = slot; });
  }

  __device__ __forceinline__ void load(T mean) {
#pragma unroll
    for (T& value : values_) value = 0;
    if (line_.exists) {
      moved_rows().over(line_.source + first_ * parameters_.source_stride, parameters_.source_stride,
                        [&](int i, const T& element) { values_[i] = element; });
    }
    sum_ = is_tiled() ? line_at(parameters_, solver()).sum : line_.sum;
#pragma unroll 1
    for (std::uint32_t j = threadIdx.x; j < rows_; j += blockDim.x) {
      std::uint32_t chunk = j;
      const std::uint32_t i = parameters_.chunk_rows.take_digit(chunk);
      shared_at<TridiagonalRow<T>>(0)[chunk * chunk_pitch + i] = read_row(parameters_.rows + first_ + j);
    }
#pragma unroll
    for (T& value : values_) value = (value - mean) * parameters_.scale;
    if (is_tiled()) {
      put_in_tile(moved_rows(), mover().column);
      __syncthreads();
      take_from_tile(solved_rows(), solver().column);
    }
    __syncthreads();
  }

  __device__ __forceinline__ void store() {
    if (is_tiled()) {
      __syncthreads();
      put_in_tile(solved_rows(), solver().column);
      __syncthreads();
      take_from_tile(moved_rows(), mover().column);
    }
    if (!line_.exists) return;
    moved_rows().over(line_.destination + first_ * parameters_.destination_stride,
                      parameters_.destination_stride, [&](int i, T& element) { element = values_[i]; });
  }

  /// Eliminates all but the last row of this thread's chunk.
  __device__ __forceinline__ CondensedRows<T> condense() {
    const int count = solved_rows().count;
    const TridiagonalRow<T>* rows = coefficients();
    if (count <= 0) return {};
    CondensedRows<T> joined = condensed_row(TridiagonalRow<T>(rows[0]), sum_, values_[0]);
#pragma unroll
    for (int i = 0; i + 1 < most_chunk_rows; ++i) {
      if (i + 1 >= count) break;
      inverses_[i] = reciprocal(pivot_of(joined));
      values_[i] =
          eliminate(joined, condensed_row(TridiagonalRow<T>(rows[i + 1]), sum_, values_[i + 1]), inverses_[i])
              .value;
    }
    return joined;
  }

  /// Up the tree. A line's first thread ends with the whole section.
  __device__ __forceinline__ CondensedRows<T> join_chunks(CondensedRows<T> joined) const {
    CondensedRows<T>* own = shared_at<CondensedRows<T>>(parameters_.work_at) + threadIdx.x;
    const std::uint32_t chunk = solver().chunk;
    const std::uint32_t used = used_chunks();
#pragma unroll 1
    for (std::uint32_t span = 1; span < used; span *= 2) {
      const std::uint32_t offset = chunk & (2 * span - 1);
      if (offset == span) *own = joined;
      __syncthreads();
      if (offset == 0 && chunk + span < used)
        chunk_end(span - 1) = join_rows(joined, CondensedRows<T>(own[span * parameters_.width.value]));
    }
    return joined;
  }

  /// Adds a section to those before it. After the last, it finds the last unknown of each.
  __device__ __forceinline__ void join_sections(CondensedRows<T> joined, std::uint32_t section) const {
    CondensedRows<T>* condensed = shared_at<CondensedRows<T>>(parameters_.condensed_at) + threadIdx.x;
    if (section > 0) {
      CondensedRows<T> earlier = *condensed;
      section_end(section - 1) = join_rows(earlier, joined);
      joined = earlier;
    }
    if (section + 1 < sections()) {
      *condensed = joined;
      return;
    }
    const T last = last_unknown(joined);
    T next = section_end(section).value = last;
#pragma unroll 1
    while (section-- > 0) next = section_end(section).value = section_end(section)(last, next);
  }

  /// Down the tree.
  __device__ __forceinline__ void find_chunk_ends(std::uint32_t section) const {
    const std::uint32_t chunk = solver().chunk;
    const std::uint32_t used = used_chunks();
    if (chunk == 0) {
      chunk_end(-1).value = section_end((section == 0 ? sections() : section) - 1).value;
      chunk_end(used - 1).value = section_end(section).value;
    }
#pragma unroll 1
    for (std::uint32_t span = used == 1 ? 0 : 1U << (31 - __clz(used - 1)); span > 0; span /= 2) {
      if ((chunk & (2 * span - 1)) == 0 && chunk + span < used) {
        Substitution<T>& middle = chunk_end(span - 1);
        middle.value = middle(chunk_end(-1).value, chunk_end(min(2 * span, used - chunk) - 1).value);
      }
      __syncthreads();
    }
  }

  /// The unknown before the chunk goes forward through it, and its last unknown back.
  __device__ __forceinline__ void substitute() {
    const int count = solved_rows().count;
    const TridiagonalRow<T>* rows = coefficients();
    if (count <= 0) return;
    T carried = chunk_end(-1).value;
#pragma unroll
    for (int i = 0; i + 1 < most_chunk_rows; ++i) {
      if (i + 1 >= count) break;
      carried *= rows[i].lower * inverses_[i];
      values_[i] += carried;
      inverses_[i] *= rows[i].upper;
    }
    carried = chunk_end(0).value;
#pragma unroll
    for (int i = most_chunk_rows - 1; i >= 0; --i) {
      if (i + 1 < most_chunk_rows && i + 1 < count) carried = values_[i] + inverses_[i] * carried;
      values_[i] = carried;
    }
  }

  /// Of the line that this thread moves, if that is singular, and otherwise 0. The whole block calls it.
  __device__ __forceinline__ T mean_of(const T* line, std::int64_t stride) const {
    const ThreadPlace place = mover();
    const std::uint32_t threads = parameters_.chunks.value;
    double* parts = shared_at<double>(parameters_.work_at) + place.column * threads;
    double mean = 0;
#pragma unroll 4
    for (std::uint32_t j = line_.is_singular() ? place.chunk : parameters_.length; j < parameters_.length;
         j += threads)
      mean += __ldg(&parameters_.rows[j].mass) * line[j * stride];
    parts[place.chunk] = mean;
    __syncthreads();
    mean = 0;
#pragma unroll 1
    for (std::uint32_t k = 0; k < threads; ++k) mean += parts[k];
    __syncthreads();
    return static_cast<T>(mean);
  }

  __device__ __forceinline__ void remove_mean() const {
    const T mean = mean_of(line_.destination, parameters_.destination_stride);
#pragma unroll 1
    for (std::uint32_t j = mover().chunk; line_.is_singular() && j < parameters_.length;
         j += parameters_.chunks.value)
      line_.destination[j * parameters_.destination_stride] -= mean;
  }

  const TridiagonalParameters<T>& parameters_;
  TridiagonalLine<T> line_;  // that this thread moves
  T sum_ = 0;                // of the line that it solves
  std::uint32_t first_ = 0;  // the section's first row, and how many it has
  std::uint32_t rows_ = 0;
  T values_[most_chunk_rows];
  T inverses_[most_chunk_rows];  // of the pivots
};

}  // namespace

template <class T>
__global__ void __launch_bounds__(most_tridiagonal_threads<T>, 2)
    solve_tridiagonal(const __grid_constant__ TridiagonalParameters<T> parameters) {
  TridiagonalLine<T> line = line_at(parameters, moving_place(parameters, parameters.tile_pitch != 0));
  line.exists = line.exists && line.sum <= parameters.largest_dominant_sum;
  const bool singular = parameters.has_singular_mode != 0 && __syncthreads_or(line.is_singular()) != 0;
  if (singular || parameters.sections > 1)
    return LineSolver<T, BlockKind::any>(parameters, line).run(singular);
  const bool full = parameters.length == parameters.chunks.value * most_chunk_rows;
  if (parameters.tile_pitch != 0) {
    full ? LineSolver<T, BlockKind::tiled, true>(parameters, line).run(false)
         : LineSolver<T, BlockKind::tiled>(parameters, line).run(false);
  } else {
    full ? LineSolver<T, BlockKind::strided, true>(parameters, line).run(false)
         : LineSolver<T, BlockKind::strided>(parameters, line).run(false);
  }
}

/// The lines that the other kernel leaves, with a thread for each.
template <class T>
__global__ void __launch_bounds__(warp_size)
    solve_with_pivoting(const __grid_constant__ TridiagonalParameters<T> parameters) {
  const TridiagonalLine<T> line(parameters, std::uint64_t{blockIdx.x} * blockDim.x + threadIdx.x);
  if (!line.exists || line.sum <= parameters.largest_dominant_sum) return;
  PivotedLine<T>{parameters.rows, parameters.length,        line.sum,         parameters.scale,
                 line.source,     parameters.source_stride, line.destination, parameters.destination_stride}
      .solve(shared_at<double>(0) + threadIdx.x * (parameters.kept_rows * band_reach + 1),
             parameters.kept_rows);
}

template <class T>
const void* tridiagonal_kernel() {
  return reinterpret_cast<const void*>(solve_tridiagonal<T>);
}

template <class T>
const void* pivoting_kernel() {
  return reinterpret_cast<const void*>(solve_with_pivoting<T>);
}

template const void* tridiagonal_kernel<float>();
template const void* tridiagonal_kernel<double>();
template const void* pivoting_kernel<float>();
template const void* pivoting_kernel<double>();

}  // namespace qw::detail::gpu
