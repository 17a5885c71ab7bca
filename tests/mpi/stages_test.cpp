// The planner for more ranks than the tests can start.
#include "tests/mpi/boxes.hpp"

namespace qw::test {
namespace {

TEST(MpiStages, ManyRanks) {
  using mpi::detail::split;
  const Shape shape{2048, 2048, 2048};
  const detail::CheckedProblem problem({false, true, true}, {shape, {{0}, {1}, {2}}});
  const Box whole = mpi::detail::whole_box(shape);
  struct Row {
    std::int64_t ranks;
    bool pencils;
    int exchanges;
  };
  for (const auto [ranks, pencils, exchanges] :
       {Row{8, false, 1}, {2048, false, 1}, {1000, true, 2}, {4096, true, 2}}) {
    const auto layout = pencils ? split(whole, {0, 1}, ranks, true) : split(whole, {0}, ranks);
    const auto stages = mpi::detail::choose_stages(problem, layout, nullptr);
    const auto rank = static_cast<std::size_t>(world_rank());
    const auto program =
        make_program(local_transforms(stages, Norm::none, false), rank, detail::Precision::f32);
    const std::int64_t reals = 2 * mpi::detail::largest_volume(layout);
    EXPECT_LE(program.exchanges, exchanges) << ranks;
    EXPECT_LE(own_reals(program), 3 * reals) << ranks;
    EXPECT_LE(traffic_of(program).reals, exchanges * (reals + reals / 8)) << ranks;
    EXPECT_GE(traffic_of(program).reals, reals / 2) << ranks;
  }
}

}  // namespace
}  // namespace qw::test
