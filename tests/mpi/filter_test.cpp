// Distributed filters against those for a single process.
#include "host/operators/filter.hpp"

#include "tests/mpi/boxes.hpp"
#include "tests/support/case_source.hpp"
#include "tests/support/effort.hpp"

namespace qw::test {
namespace {

class MpiFilters : public BackendTest {};

TEST_P(MpiFilters, RandomProblemsAndBoxes) {
  std::mt19937_64 random(seed());
  CaseSource cases(seed(), 1500);
  for (std::int64_t i = 0; i < effort() * (on_cpu() ? 120 : 16); ++i) {
    const auto domain = cases.any<Domain>(3);
    const Problem problem = cases.problem(domain);
    const detail::PlanTypes types{true, domain == Domain::complex, domain != Domain::real};
    const bool complex = types.complex_spectrum && cases.one_in(2);
    const std::size_t width = complex ? 2 : 1;
    detail::AxisFactors factors;
    for (const Axis& axis : problem.axes)
      factors.push_back(random_values(width * spectrum_shape(problem, domain)[position(problem, axis)],
                                      Precision::f64, factors.size()));
    const detail::AxisFactors* separable = cases.one_in(2) ? &factors : nullptr;

    const detail::FilterPlan whole(types, complex, problem, separable, {Backend::cpu});
    const Values signal =
        random_values(element_count(problem.shape) * (types.complex_signal ? 2 : 1), Precision::f64, 1);
    const Values multiplier = random_values(width * whole.multiplier().elements, Precision::f64, 2);
    Values expected(signal.size());
    whole.run({signal.data()}, {multiplier.data()}, {expected.data(), -1, true}, {}, {});

    const Box box =
        i % 3 == 0 ? mpi::pencil(problem.shape, MPI_COMM_WORLD) : random_box(problem.shape, random);
    const auto positions = positions_of(box, problem.shape, types.complex_signal);
    Distributed filter(types, complex, problem, separable, box, MPI_COMM_WORLD, options_for(backend()));
    const Values part =
        own_part(multiplier, positions_of(filter.multiplier_box(), whole.multiplier().shape, complex));
    Stored own_multiplier = room(backend(), Precision::f64, part.size(), part);
    Stored input = room(backend(), Precision::f64, positions.size(), own_part(signal, positions));
    Stored apart = room(backend(), Precision::f64, positions.size());
    Stored& output = i % 2 == 0 ? input : apart;
    filter.run(false, input.data(), output.data(), {}, {}, {}, own_multiplier.data());
    EXPECT_TRUE(agree(gathered(output.values(), positions, signal.size()), expected, 1e-13))
        << i << ": " << filter.describe();
    own_multiplier.check_unchanged();
    if (&output != &input) input.check_unchanged();
  }
}

QW_RUN_ON(MpiFilters, both_backends());

TEST(MpiFilter, KeepsTheMeanThroughThePublicClasses) {
  const Problem problem{{6, 4}, {{0}, {1}}};
  const Box box = mpi::slab(problem.shape, MPI_COMM_WORLD);
  Values whole(24);
  std::iota(whole.begin(), whole.end(), 0);
  const Values signal = own_part(whole, positions_of(box, problem.shape, false));
  Values result(signal.size());
  mpi::SeparableFilter<double, std::complex<double>, double>(problem, {{1, 0, 0, 0, 0, 0}, {2, 0, 0}}, box,
                                                             MPI_COMM_WORLD)
      .apply(signal, result);
  EXPECT_THAT(result, testing::Each(testing::DoubleNear(23, 1e-13)));

  const mpi::SpectralFilter<double, std::complex<double>, double> filter(problem, box, MPI_COMM_WORLD);
  Values first_bin(18);
  first_bin[0] = 1;
  filter.apply(signal, own_part(first_bin, positions_of(filter.multiplier_box(), {6, 3}, false)), result);
  EXPECT_THAT(result, testing::Each(testing::DoubleNear(11.5, 1e-13)));
  EXPECT_EQ(filter.exchanges(), world_size() > 1 ? 2 : 0);
}

}  // namespace
}  // namespace qw::test
