// How host data is cut up for a GPU. Every transform and norm is a product over the axes, so a job can be
// done in stages, each over some of them. The other axes are then batch axes, and the stage is cut along
// those.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <quarterwave/buffer.hpp>

#include "host/service/job.hpp"

namespace qw::detail {

/// An array in host memory, as one end of a stage.
struct HostArray {
  std::byte* zero = nullptr;
  std::vector<std::int64_t> shape;
  std::vector<std::int64_t> strides;  // in bytes
  std::int64_t element_bytes = 0;
  std::vector<std::int64_t> chunk;  // the shape of its pieces

  [[nodiscard]] std::size_t chunk_bytes() const;
  [[nodiscard]] std::int64_t chunks() const;

  /// Copy one piece to or from a row-major array of shape `chunk`. A piece at the edge fills only part of
  /// that, and what lies in the rest does no harm, since batch items are independent.
  void gather(std::int64_t index, std::byte* dense) const;
  void scatter(std::int64_t index, std::byte* dense) const;
};

struct OffloadStage {
  PlanTypes types;
  Problem problem;  // of one chunk
  HostArray from;
  HostArray to;

  [[nodiscard]] bool is_one_line() const;
};

struct OffloadPlan {
  std::vector<OffloadStage> stages;
  Buffer<std::byte> between;  // holds the data between stages, where neither of the job's arrays can
};

/// Sizes count a chunk's input and output together. A stage takes as many axes as fit in `most_bytes`, but at
/// least one, and then as much of the batch as fits in `preferred_bytes`, but at least one item.
OffloadPlan plan_offload(const Job& job, std::size_t most_bytes, std::size_t preferred_bytes);

}  // namespace qw::detail
