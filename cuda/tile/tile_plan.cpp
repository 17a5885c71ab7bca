#include "cuda/tile/tile_plan.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "host/math/factors.hpp"

namespace qw::detail::gpu {
namespace {

constexpr std::int64_t origin_bytes = kept_origins * sizeof(TileOrigin);

std::int64_t shared_bytes(const TileDraft& draft) { return draft.image.end() + origin_bytes; }

TilePlan complete(const TileDraft& draft, const LaunchContext& context) {
  TilePlan plan{draft.program, draft.segments, {}};
  TileProgram& program = plan.program;
  const SharedImage& image = draft.image;
  program.image = context.tables->add(image.bytes());
  program.image_vectors = static_cast<std::uint32_t>(image.bytes().size() / vector_bytes);
  program.image_address = image.start();
  program.origins = image.end();

  const std::int64_t resident =
      resident_blocks(context.device, draft.threads, shared_bytes(draft), context.real_bytes);
  const std::int64_t tiles = program.grid.count;
  const std::int64_t slots = std::min(tiles, resident * context.device.multiprocessors);
  const std::int64_t shared = tiles_in_turns(tiles, slots, resident);
  program.grid.resident = static_cast<std::uint32_t>(slots);
  program.grid.shared = static_cast<std::uint32_t>(shared);
  // An impossible count of tiles stays one of blocks, so that the launch is refused.
  plan.shape = {tiles >= std::int64_t{1} << 31 ? tiles : slots + tiles - shared,
                static_cast<int>(draft.threads), shared_bytes(draft)};

  PrefetchRegion& region = program.prefetch_region;
  if (shared == slots || context.calls.source || !prefetch_pays(context.device, resident, image.start())) {
    region = {};
  } else {
    // In parts: after the store, the load and each step.
    const std::int64_t turns = (program.step_count + 2) * (draft.threads / warp_size);
    region.per_turn = static_cast<std::uint32_t>(divide_up(region.lines, turns));
  }
  return plan;
}

}  // namespace

TilePlan plan_within_shared_memory(std::int64_t lines, std::int64_t line_bytes, bool has_several_axes,
                                   const LaunchContext& context,
                                   const std::function<TileDraft(const DraftOptions&)>& draft) {
  const auto fits = [&](const TileDraft& made) {
    return shared_bytes(made) <= context.device.shared_per_block;
  };
  const auto resident = [&](const TileDraft& made, std::int64_t bytes) {
    return fits(made) ? resident_blocks(context.device, made.threads, bytes, context.real_bytes) : 0;
  };
  for (; lines >= 1; lines /= 2) {
    DraftOptions chosen{lines, Padding::searched, flat_table_bytes(lines * line_bytes, context.real_bytes)};
    TileDraft best = draft(chosen);
    const auto consider = [&](const DraftOptions& options, const auto& is_better) {
      TileDraft other = draft(options);
      if (fits(best) && !(fits(other) && is_better(other))) return;
      best = std::move(other);
      chosen = options;
    };
    for (const Padding padding : {Padding::between_lines, Padding::between_blocks}) {
      if (has_several_axes)
        consider({lines, padding, chosen.flat_bytes},
                 [&](const TileDraft& other) { return other.conflicts < best.conflicts; });
    }
    // Smaller tables are worth their arithmetic if they let in a third more blocks.
    for (const std::int64_t flat_bytes : {chosen.flat_bytes / 4, std::int64_t{0}}) {
      const std::int64_t blocks = resident(best, shared_bytes(best));
      const auto is_gain = [&](std::int64_t more) { return 3 * more >= 4 * blocks; };
      if (is_gain(resident(best, best.image.start())))
        consider({lines, chosen.padding, flat_bytes},
                 [&](const TileDraft& other) { return is_gain(resident(other, shared_bytes(other))); });
    }
    if (!fits(best)) consider({lines, Padding::none, 0}, fits);
    if (!fits(best)) continue;
    chosen.threads = threads_to_fill(context.device, best.threads, shared_bytes(best), context.real_bytes);
    if (chosen.threads != best.threads) consider(chosen, [](const TileDraft& /*other*/) { return true; });
    return complete(best, context);
  }
  throw std::logic_error("a tile and its tables do not fit in shared memory");
}

}  // namespace qw::detail::gpu
