// The public functions.
#include "host/api/plan_impl.hpp"
#include "host/support/text.hpp"
#include "mpi/distributed.hpp"

namespace qw::mpi {

Box slab(const std::vector<std::int64_t>& shape, MPI_Comm comm, int axis) {
  detail::check_shape(shape);
  const auto [rank, size] = detail::rank_and_size(comm);
  return detail::part_of(detail::whole_box(shape), detail::checked_position(axis, shape, {}), rank, size);
}

Box pencil(const std::vector<std::int64_t>& shape, MPI_Comm comm, int whole_axis) {
  detail::check_shape(shape);
  const std::size_t whole = detail::checked_position(whole_axis, shape, {});
  detail::DimensionList cut;
  for (std::size_t d = 0; d < shape.size(); ++d) {
    if (d != whole) cut.push_back(d);
  }
  const auto [rank, size] = detail::rank_and_size(comm);
  return detail::split(detail::whole_box(shape), cut, size, true)[static_cast<std::size_t>(rank)];
}

namespace detail {

std::vector<std::int64_t> spectrum_shape(const PlanTypes& types, const Problem& problem) {
  return CheckedProblem(types, problem).spectrum().shape;
}

Box transposed_box(const PlanTypes& types, const Problem& problem, const Box& signal, MPI_Comm comm) {
  const Communicator communicator(comm);
  const CheckedProblem checked = agreed_problem(communicator, types, problem);
  const BoxLayout layout = communicator.gather_boxes(signal, problem.shape, "signal");
  Box box;
  communicator.together(
      [&] { box = choose_stages(checked, layout, nullptr).back().after[communicator.rank()]; });
  return box;
}

DistributedBase::DistributedBase(const PlanTypes& types, const Problem& problem, const Box& signal,
                                 const Box& spectrum, MPI_Comm comm, const Options& options)
    : state_(std::make_shared<Distributed>(types, problem, signal, spectrum, comm, options)) {}

DistributedBase::DistributedBase(bool is_double, const PoissonProblem& problem, const Box& box, MPI_Comm comm,
                                 const Options& options)
    : state_(std::make_shared<Distributed>(precision_of(is_double), problem, box, comm, options)) {}

DistributedBase::DistributedBase(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
                                 const AxisFactors* factors, const Box& box, MPI_Comm comm,
                                 const Options& options)
    : state_(std::make_shared<Distributed>(types, complex_multiplier, problem, factors, box, comm, options)) {
}

Distributed& DistributedBase::state() const {
  if (!state_) refuse("this plan has been moved from");
  return *state_;
}

int DistributedBase::exchanges() const { return state().exchanges(); }

std::size_t DistributedBase::workspace_size() const { return state().workspace_size(); }

std::string DistributedBase::describe() const { return state().describe(); }

const std::vector<std::int64_t>& DistributedBase::spectrum_shape() const { return state().spectrum_shape(); }

const Box& DistributedBase::multiplier_box() const { return state().multiplier_box(); }

void DistributedBase::run(bool inverse, const Data& input, const Data& output, const std::vector<Face>& faces,
                          Stream stream) const {
  run(inverse, input, output, faces, stream, std::nullopt);
}

void DistributedBase::run(bool inverse, const Data& input, const Data& output, const std::vector<Face>& faces,
                          Stream stream, std::optional<double> shift, const Data& multiplier) const {
  state().run(inverse, input, output, faces, stream, shift, multiplier);
}

}  // namespace detail
}  // namespace qw::mpi
