// The launches of a tridiagonal pass.
#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "cuda/device/kernels.hpp"
#include "cuda/device/tridiagonal_parameters.hpp"
#include "cuda/launch/launch.hpp"
#include "cuda/launch/loops.hpp"
#include "host/math/pivoting.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::gpu {
namespace {

template <class T>
class TridiagonalLaunch final : public Launch<T> {
 public:
  TridiagonalLaunch(const TridiagonalPass& pass, const std::vector<Dimension>& batch,
                    const LaunchContext& context)
      : conservative_(pass.conservative) {
    parameters_.source_stride = pass.source_stride;
    parameters_.destination_stride = pass.destination_stride;
    parameters_.largest_dominant_sum = static_cast<T>(pass.largest_dominant_sum);
    parameters_.length = static_cast<std::uint32_t>(pass.length);
    for (const Dimension& dimension : batch) add_loop(parameters_.lines, dimension);
    std::vector<TridiagonalRow<T>> rows;
    for (const TridiagonalRow<double>& row : *pass.rows) rows.push_back(rounded_row<T>(row));
    rows_ = context.tables->add(rows);
    for (const auto& table : pass.eigenvalues) {
      eigenvalues_.push_back(context.tables->values(*table));
      largest_sum_ += static_cast<T>(std::ranges::max(*table));
    }
    const bool contiguous =
        neighbour_count(batch, pass.source_stride, pass.destination_stride) < sector_reals &&
        std::min(std::abs(pass.source_stride), std::abs(pass.destination_stride)) < sector_reals;
    share_out(pass.length, line_count(batch), contiguous, context.device);
    plan_pivoting(pass.length, line_count(batch));
  }

  cudaError_t run(const void* tables, const Operands<T>& operands, T scale,
                  cudaStream_t stream) const override {
    const auto at = [&](TableId id) -> const void* {
      return static_cast<const std::byte*>(tables) + std::size_t{id} * table_unit;
    };
    TridiagonalParameters<T> parameters = parameters_;
    parameters.source = operands.source_real;
    parameters.destination = operands.destination_real;
    parameters.rows = static_cast<const TridiagonalRow<T>*>(at(rows_));
    for (std::size_t f = 0; f < eigenvalues_.size(); ++f)
      parameters.eigenvalues[f] = static_cast<const T*>(at(eigenvalues_[f]));
    parameters.shift = operands.shift;
    parameters.scale = scale;
    parameters.has_singular_mode = conservative_ && largest_sum_ + operands.shift == 0;
    const cudaError_t status = launch_kernel(tridiagonal_kernel<T>(), &parameters, shape_, stream);
    if (status != cudaSuccess || largest_sum_ + operands.shift <= parameters.largest_dominant_sum)
      return status;
    return launch_kernel(pivoting_kernel<T>(), &parameters, pivoting_shape_, stream);
  }

  [[nodiscard]] std::string shape() const override { return shape_.describe(); }

 private:
  static constexpr std::int64_t real_size = sizeof(T);
  static constexpr std::int64_t sector_reals = sector_bytes / real_size;
  static constexpr std::int64_t most_threads = most_tridiagonal_threads<T>;
  /// Blocks with a tile wait at more barriers, so it pays to have more of them resident.
  static constexpr std::int64_t tiled_threads = 256;

  /// A block's lines fill a sector at least, and so do the threads of a contiguous line.
  void share_out(std::int64_t length, std::int64_t lines, bool contiguous, const DeviceLimits& device) {
    const std::int64_t sections = divide_up(length, most_threads / sector_reals * most_chunk_rows);
    const std::int64_t section_rows = divide_up(length, sections);
    const bool tiled = contiguous && length > sector_reals;
    const std::int64_t chunks = round_up(divide_up(section_rows, most_chunk_rows), tiled ? sector_reals : 1);
    const std::int64_t chunk_rows = divide_up(section_rows, chunks);
    parameters_.chunks = Divisor(chunks);
    parameters_.chunk_rows = Divisor(chunk_rows);
    parameters_.sections = static_cast<std::uint32_t>(divide_up(length, chunks * chunk_rows));
    parameters_.tile_pitch = tiled ? static_cast<std::uint32_t>(chunks * chunk_rows) | 1 : 0;

    // A small problem gets narrower blocks, so that every multiprocessor has one.
    const std::int64_t spread = std::max<std::int64_t>(lines / device.multiprocessors, warp_size);
    const std::int64_t threads = tiled ? tiled_threads : most_threads;
    const std::int64_t fitting = std::min(std::max(threads / chunks, sector_reals), spread);
    const std::int64_t unit = fitting >= warp_size ? warp_size : sector_reals;
    std::int64_t width = std::min(lines, fitting / unit * unit);
    while (width > 1 && lay_out(width) > device.shared_per_block) width /= 2;
    if (lay_out(width) > device.shared_per_block)
      throw std::length_error("a stretched axis of " + std::to_string(length) +
                              " points is too long for this GPU");
    parameters_.width = Divisor(width);
    shape_ = {divide_up(lines, width), static_cast<int>(width * chunks), lay_out(width)};
  }

  /// Places the parts of a block's shared memory, and returns its bytes.
  std::int64_t lay_out(std::int64_t width) {
    const std::int64_t threads = width * parameters_.chunks.value;
    std::int64_t bytes = 0;
    const auto take = [&](std::int64_t count, std::int64_t size) {
      return static_cast<std::uint32_t>(
          std::exchange(bytes, round_up(bytes + count * size, alignof(TridiagonalRow<T>))));
    };
    take(parameters_.chunks.value * chunk_pitch, sizeof(TridiagonalRow<T>));
    parameters_.section_ends_at = take(parameters_.sections * width, sizeof(Substitution<T>));
    parameters_.condensed_at = take(parameters_.sections > 1 ? width : 0, sizeof(CondensedRows<T>));
    const std::int64_t tile_end = bytes + width * parameters_.tile_pitch * real_size;
    parameters_.work_at = take(threads, sizeof(CondensedRows<T>));
    parameters_.chunk_ends_at = take(threads + width, sizeof(Substitution<T>));
    return std::max(bytes, tile_end);
  }

  void plan_pivoting(std::int64_t length, std::int64_t lines) {
    constexpr std::int64_t most_kept_rows = 1024;
    const std::int64_t kept = std::min(length, most_kept_rows);
    const std::int64_t threads = std::min<std::int64_t>(most_kept_rows / kept, warp_size);
    parameters_.kept_rows = static_cast<std::uint32_t>(kept);
    pivoting_shape_ = {divide_up(lines, threads), static_cast<int>(threads),
                       threads * (kept * band_reach + 1) * std::int64_t{sizeof(double)}};
  }

  TridiagonalParameters<T> parameters_;
  bool conservative_;
  TableId rows_ = no_table;
  std::vector<TableId> eigenvalues_;
  T largest_sum_ = 0;  // of any line, without the shift
  LaunchShape shape_;
  LaunchShape pivoting_shape_;
};

}  // namespace

template <class T>
std::shared_ptr<const Launch<T>> prepare_tridiagonal(const TridiagonalPass& pass,
                                                     const std::vector<Dimension>& batch,
                                                     const LaunchContext& context) {
  return std::make_shared<TridiagonalLaunch<T>>(pass, batch, context);
}

template std::shared_ptr<const Launch<float>> prepare_tridiagonal(const TridiagonalPass&,
                                                                  const std::vector<Dimension>&,
                                                                  const LaunchContext&);
template std::shared_ptr<const Launch<double>> prepare_tridiagonal(const TridiagonalPass&,
                                                                   const std::vector<Dimension>&,
                                                                   const LaunchContext&);

}  // namespace qw::detail::gpu
