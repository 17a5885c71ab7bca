// The transforms whose GPU counts the benchmark prints and the tests hold to their targets.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace qw::counts {

enum class WorkloadKind : std::uint8_t {
  transform,
  filter,     // by one multiplier for all arrays
  separable,  // a filter with a factor for each axis
  poisson,    // with the walls that the kind diagonalises; periodic for a real dft
};

/// A batch of row-major arrays, transformed in place and unscaled over all their axes. The rows of a real
/// transform are padded.
struct Workload {
  Kind kind = Kind::dft;
  bool real = false;  // of a dft: real to half spectrum
  bool f64 = false;
  bool inverse = false;
  std::vector<std::int64_t> lengths{};

  /// "dct2 f32 64x64 inverse", "complex f64 512 columns 256", "dst2 f32 64x64x64 poisson stretched 0"
  [[nodiscard]] std::string name() const;
  [[nodiscard]] bool is_complex() const { return kind == Kind::dft && !real; }
  [[nodiscard]] bool is_padded() const { return real && operation == WorkloadKind::transform; }
  [[nodiscard]] std::size_t real_bytes() const { return f64 ? sizeof(double) : sizeof(float); }

  /// The length that counts: the period of a type I transform's extension, and the length of any other.
  [[nodiscard]] std::int64_t counted(std::int64_t length) const;

  /// Just enough arrays for the tiles to have the shape that they have in any larger batch.
  [[nodiscard]] std::int64_t batch() const;
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] Problem problem() const;

  /// Or, if not 0, as many arrays as make up this many bytes.
  std::size_t least_bytes = 0;
  /// The length of a last axis that is not transformed, and so makes all the others strided.
  std::int64_t columns = 1;
  WorkloadKind operation = WorkloadKind::transform;
  /// Which of the lengths of a Poisson problem has cells of unequal widths, if any.
  int stretched = -1;
};

/// From its name. Empty if the text does not begin with a kind, a precision and a shape; throws
/// std::invalid_argument if it does, and the rest makes no sense.
std::optional<Workload> parse_workload(const std::string& name);

/// A workload, and the most passes that it may take with an A100's limits.
struct PassBudget {
  Workload workload;
  int passes = 1;
};

/// Complex, real and DCT-II forward transforms in both precisions, and a long DCT-I.
std::vector<PassBudget> forward_budgets();

/// The inverses and the other sine and cosine types that must do as well as `budget`.
std::vector<PassBudget> relatives(const PassBudget& budget);

/// Something that transforms a workload in place.
class Transformer {
 public:
  Transformer() = default;
  Transformer(const Transformer&) = delete;
  Transformer& operator=(const Transformer&) = delete;
  Transformer(Transformer&&) = delete;
  Transformer& operator=(Transformer&&) = delete;
  virtual ~Transformer() = default;

  /// On device memory it queues the work on the default stream.
  virtual void run(void* data) = 0;
  [[nodiscard]] virtual std::size_t workspace_bytes() const = 0;
};

std::unique_ptr<Transformer> plan_ours(const Workload& workload, Backend backend);

}  // namespace qw::counts
