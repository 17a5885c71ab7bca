#include "mpi/distributed.hpp"

#include <algorithm>
#include <numeric>

#include "host/api/plan_impl.hpp"
#include "host/operators/filter.hpp"
#include "host/operators/poisson.hpp"
#include "host/operators/round_trip.hpp"
#include "host/support/text.hpp"

namespace qw::mpi::detail {
namespace {

PoissonModel agreed_model(const Communicator& communicator, Precision precision,
                          const PoissonProblem& problem) {
  std::optional<PoissonModel> model;
  communicator.together([&] {
    if (!problem.source_strides.empty() || !problem.solution_strides.empty())
      refuse("a distributed problem has no strides: each rank holds its box row-major");
    model.emplace(problem, precision);
  });
  return std::move(*model);
}

/// Stands for a list of numbers in the text that the ranks compare.
std::string checksum_of(const std::vector<double>& values) {
  std::string text;
  for (const double value : values) text += join(value, " ");
  return join(" #", std::hash<std::string>()(text));
}

/// What the kinds of a solver's transform do not tell.
std::string settings_of(const PoissonProblem& problem) {
  std::string text = join(", grid ", problem.shape, ", shift ", problem.shift,
                          problem.eigenvalues == Eigenvalues::spectral ? ", spectral" : "", ", spacings");
  for (const PoissonAxis& axis : problem.axes) {
    text += is_stretched(axis) ? join(" stretched with boundaries ", static_cast<int>(axis.low), " and ",
                                      static_cast<int>(axis.high))
                               : join(" ", axis.spacing);
    for (const std::vector<double>* values :
         {&axis.widths, &axis.rows.lower, &axis.rows.diagonal, &axis.rows.upper})
      text += values->empty() ? "" : checksum_of(*values);
  }
  return text;
}

std::string settings_of(bool complex_multiplier, const AxisFactors* factors) {
  std::string text = join(", a ", complex_multiplier ? "complex" : "real", " multiplier");
  for (std::size_t i = 0; factors != nullptr && i < factors->size(); ++i) text += checksum_of((*factors)[i]);
  return text;
}

/// Below this many bytes to a rank, memory is not worth a slower method.
constexpr std::size_t least_share = std::size_t{128} << 10;

/// With at most `wanted` bytes of workspace, or else as few as there can be.
ScheduleMaker within(ScheduleMaker make, std::size_t wanted) {
  return [make = std::move(make), wanted](const Limits& limits, std::size_t most) {
    const Schedule schedule = make(limits, std::min(wanted, most));
    return schedule.workspace_bytes <= wanted ? schedule
                                              : make(limits, std::min(schedule.workspace_bytes, most));
  };
}

}  // namespace

CheckedProblem agreed_problem(const Communicator& communicator, const PlanTypes& types,
                              const Problem& problem, const std::string& more) {
  std::optional<CheckedProblem> checked;
  std::string text;
  communicator.together([&] {
    if (!problem.signal_strides.empty() || !problem.spectrum_strides.empty())
      refuse("a distributed problem has no strides: each rank holds its box row-major");
    text = checked.emplace(types, problem).describe();
    for (const Axis& axis : checked->axes()) text += join(", axis ", axis.index, " ", name_of(axis.kind));
    text += more;
  });
  communicator.require_same_problem(text);
  return std::move(*checked);
}

Distributed::Distributed(const PlanTypes& types, const Problem& problem, const Box& signal,
                         const Box& spectrum, MPI_Comm comm, const Options& options)
    : communicator_(comm), options_(options), problem_(agreed_problem(communicator_, types, problem)) {
  const BoxLayout signal_layout = communicator_.gather_boxes(signal, problem_.signal().shape, "signal");
  const BoxLayout spectrum_layout =
      communicator_.gather_boxes(spectrum, problem_.spectrum().shape, "spectrum");
  communicator_.together([&] {
    if (!problem_.is_empty()) stages_ = choose_stages(problem_, signal_layout, &spectrum_layout);
    plan(signal_layout, spectrum_layout);
  });
}

Distributed::Distributed(Precision precision, const PoissonProblem& problem, const Box& box, MPI_Comm comm,
                         const Options& options)
    : communicator_(comm),
      options_(options),
      model_(agreed_model(communicator_, precision, problem)),
      problem_(agreed_problem(communicator_, model_->types(), model_->transform(), settings_of(problem))) {
  const BoxLayout layout = communicator_.gather_boxes(box, problem.shape, "grid's");
  communicator_.together([&] {
    if (!problem_.is_empty()) stages_ = choose_stages(problem_, layout, *model_);
    plan(layout, layout, [&](Filter& filter) { model_->invert(filter, own_bins().begin, own_bins().end); });
    const Box& own = layout[communicator_.rank()];
    for (Wall wall : model_->walls()) {
      wall.index -= own.begin[wall.dimension];
      if (wall.index < 0 || wall.index >= signal_box_.shape[wall.dimension]) wall.weight = 0;
      walls_.push_back(wall);
      wall_arrays_.push_back(wall_values(signal_box_.shape, wall));
    }
  });
}

Distributed::Distributed(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
                         const AxisFactors* factors, const Box& box, MPI_Comm comm, const Options& options)
    : communicator_(comm),
      options_(options),
      problem_(agreed_problem(communicator_, types, problem, settings_of(complex_multiplier, factors))),
      is_filter_(true),
      multiplier_box_(empty_box(problem.shape.size())) {
  const BoxLayout layout = communicator_.gather_boxes(box, problem.shape, "signal");
  communicator_.together([&] {
    problem_.require_unpruned("a filter");
    const int width = complex_multiplier ? 2 : 1;
    const AxisFactors tables =
        factors != nullptr ? factors_by_dimension(problem_, *factors, complex_multiplier) : AxisFactors();
    if (!problem_.is_empty()) stages_ = choose_stages(problem_, layout, nullptr);
    if (factors == nullptr && !stages_.empty() && volume_of(own_bins()) > 0) {
      multiplier_box_.end.assign(problem.shape.size(), 1);
      for (const Axis& axis : problem_.axes()) {
        multiplier_box_.begin[axis.index] = own_bins().begin[axis.index];
        multiplier_box_.end[axis.index] = own_bins().end[axis.index];
      }
      multiplier_ = Footprint(extents_of(multiplier_box_), {}, width, "multiplier");
    }
    plan(layout, layout, [&](Filter& filter) {
      filter.multiplier.complex = complex_multiplier;
      if (factors == nullptr) return set_factor_strides(filter, 0, multiplier_.strides);
      AxisFactors own(tables.size());
      for (const Axis& axis : problem_.axes()) {
        const auto first = tables[axis.index].begin();
        own[axis.index] = {first + width * own_bins().begin[axis.index],
                           first + width * own_bins().end[axis.index]};
      }
      set_tables(filter, std::move(own));
    });
  });
}

void Distributed::plan(const BoxLayout& signal, const BoxLayout& result,
                       const std::function<void(Filter&)>& set_multiplier) {
  const std::size_t rank = communicator_.rank();
  signal_box_ = Footprint(extents_of(signal[rank]), {}, problem_.signal().width, "box");
  result_box_ =
      Footprint(extents_of(result[rank]), {}, problem_.output_of(set_multiplier != nullptr).width, "box");
  if (problem_.is_empty()) return;
  if (set_multiplier) {
    programs_.push_back(make_program(local_transforms_of_filter(stages_, problem_.norm(), set_multiplier),
                                     rank, problem_.precision()));
  } else {
    for (const bool inverse : {false, true})
      programs_.push_back(
          make_program(local_transforms(stages_, problem_.norm(), inverse), rank, problem_.precision()));
  }
  const std::size_t buffers = workspace_size();
  if (buffers > options_.workspace_limit)
    refuse("workspace_limit is too small: the exchanges need ", buffers, " bytes");
  options_.workspace_limit -= buffers;
  const std::size_t share = bytes_of(problem_.spectrum(), problem_.precision()) / signal.size();
  const std::size_t allowed = 3 * std::max({share, bytes_of(signal_box_, problem_.precision()),
                                            bytes_of(result_box_, problem_.precision()), least_share});
  for (RankProgram& program : programs_) {
    for (LocalTask& task : program.tasks)
      task.schedule = within(std::move(task.schedule), allowed - std::min(allowed, buffers));
  }
  // With no device there is only one kind of memory, and a failure to get it need not wait for a run.
  const gpu::DeviceCount visible =
      options_.backend == Backend::cpu ? gpu::DeviceCount{} : gpu::count_devices();
  if (visible.devices == 0 && options_.backend == Backend::cuda)
    throw CudaError("Backend::cuda needs a GPU: " + gpu::why_unavailable(visible), visible.error);
  if (visible.devices == 0) use_memory({});
}

void Distributed::use_memory(const gpu::MemoryLocation& location) {
  if (runner_ && runner_->serves(location)) return;
  preludes_ = {};
  copy_ = {};
  runner_.emplace(programs_, problem_.precision(), location, options_);
}

// A rank with no elements still has a share of the work, and does it where its pointers or the options say.
gpu::MemoryLocation Distributed::locate(const Call& call, const Data& output) const {
  if (options_.backend == Backend::cpu || gpu::count_devices().devices == 0) return {};
  std::optional<gpu::MemoryLocation> found;
  for (const Operand& operand : call.operands) {
    if (operand.zero == nullptr) continue;
    const gpu::MemoryLocation location = gpu::locate(operand.zero);
    if (found && (found->space == gpu::MemorySpace::host) != (location.space == gpu::MemorySpace::host))
      refuse("the arrays of a run must all be in host memory, or all in device memory");
    if (location.space == gpu::MemorySpace::device && options_.device >= 0 &&
        location.device != options_.device)
      refuse("the data is on device ", location.device, ", but the plan was made for device ",
             options_.device);
    if (found && found->space == gpu::MemorySpace::device && location.space == gpu::MemorySpace::device &&
        found->device != location.device)
      refuse("the arrays of a run are on devices ", found->device, " and ", location.device);
    if (!found || location.space == gpu::MemorySpace::device || location.pinned) found = location;
  }
  if (!found) found = output.pointer != nullptr ? gpu::locate(output.pointer) : gpu::MemoryLocation{};
  if (found->space == gpu::MemorySpace::managed && options_.device >= 0) found->device = options_.device;
  return *found;
}

Distributed::Prepared Distributed::prepare(bool inverse, const Data& input, const Data& output,
                                           const std::vector<Face>& faces, const Data& multiplier,
                                           Stream stream) {
  const Precision precision = problem_.precision();
  const Footprint& source = inverse ? result_box_ : signal_box_;
  const Footprint& result = inverse ? signal_box_ : result_box_;
  Prepared prepared{{{}, stream, {}}};
  Operand& from = prepared.call.operands[0];
  Operand& to = prepared.call.operands[Call::first_output];
  if (source.elements > 0) from = {input, source, precision, "input"};
  if (result.elements > 0) to = {output, result, precision, "output"};
  if (multiplier_.elements > 0) {
    prepared.call.operands[Call::first_extra] = {multiplier, multiplier_, precision, "multiplier"};
    if (to.zero != nullptr) require_apart(prepared.call.operands[Call::first_extra], to);
  }
  bool has_values = false;
  const std::vector<std::size_t> walls = model_ ? model_->walls_of(faces) : std::vector<std::size_t>();
  for (std::size_t i = 0; i < walls.size(); ++i) {
    if (walls_[walls[i]].weight == 0) continue;
    has_values = true;
    Operand& values = prepared.call.operands.at(Call::first_extra + walls[i]);
    values = {faces[i].values, wall_arrays_[walls[i]], precision, "array of boundary values"};
    require_apart(values, to);
  }
  const gpu::MemoryLocation location = locate(prepared.call, output);
  if (location.space != gpu::MemorySpace::host && gpu::is_capturing(location, stream))
    refuse("a distributed run waits for its stream, so it cannot be captured");
  if (location.space == gpu::MemorySpace::host &&
      (options_.backend != Backend::cpu || !gpu::is_legacy(stream)))
    gpu::wait_for_host_data(location, stream);
  use_memory(location);

  // After two exchanges the input has been read before any output is written.
  const bool overlaps =
      from.zero != nullptr && to.zero != nullptr && from.begin() < to.end() && to.begin() < from.end();
  const bool needs_copy = exchanges() < 2 && (overlaps || has_values);
  prepared.input = from.zero;
  if (!needs_copy && !has_values) return prepared;

  // The first work goes from the input to the copy, or else to the output, which the program then reads.
  if (needs_copy && copy_.size() < bytes_of(source, precision))
    copy_ = runner_->allocate(bytes_of(source, precision));
  const bool in_place = !needs_copy && is_same_array(from, to);
  std::unique_ptr<const Executor>& prelude = preludes_.at((inverse ? 1 : 0) + (in_place ? 2 : 0));
  const LocalArrays arrays{source, source, in_place};
  if (!prelude) prelude = runner_->executor_for({arrays, copying(precision, arrays, walls_), true});
  prepared.first = prelude.get();
  prepared.input = needs_copy ? copy_.data() : to.zero;
  return prepared;
}

void Distributed::run(bool inverse, const Data& input, const Data& output, const std::vector<Face>& faces,
                      Stream stream, std::optional<double> shift, const Data& multiplier) {
  if (programs_.empty()) return;
  const std::lock_guard lock(mutex_);
  Prepared prepared;
  communicator_.together(
      [&] {
        prepared = prepare(inverse, input, output, faces, multiplier, stream);
        if (model_) prepared.call.shift = model_->table_shift(shift);
      },
      inverse);
  if (model_)
    communicator_.require_same_problem(shift ? join("a solve with the shift ", *shift)
                                             : "a solve with the plan's shift");
  Operand& to = prepared.call.operands[Call::first_output];
  const std::exception_ptr failure =
      runner_->run(inverse ? 1 : 0, prepared.input, to.zero, prepared.call, communicator_, [&] {
        if (prepared.first == nullptr) return;
        to = {
            {prepared.input}, inverse ? result_box_ : signal_box_, problem_.precision(), "copy of the input"};
        prepared.first->run(0, prepared.call);
      });
  communicator_.together([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

std::size_t Distributed::workspace_size() const {
  const std::array<std::int64_t, buffer_count> reals = largest_buffers(programs_);
  return static_cast<std::size_t>(std::accumulate(reals.begin(), reals.end(), std::int64_t{0})) *
             real_bytes(problem_.precision()) +
         (runner_ ? runner_->local_workspace() : 0);
}

std::string Distributed::describe() const {
  std::string text =
      join(model_ ? model_->describe() : (is_filter_ ? "filter of " : "") + problem_.describe(), ", on rank ",
           communicator_.rank(), "\n");
  for (const DistributedStage& stage : stages_) {
    const Box& box = stage.before[communicator_.rank()];
    text += join("  box from ", box.begin, " to ", box.end, stage.axes.empty() ? ": no axis" : ": axes");
    for (const Axis& axis : stage.axes) text += join(" ", axis.index);
    text += '\n';
  }
  const Traffic traffic = programs_.empty() ? Traffic{} : traffic_of(programs_.front());
  return text + join("exchanges: ", exchanges(), ", in which it sends ",
                     static_cast<std::size_t>(traffic.reals) * real_bytes(problem_.precision()), " bytes in ",
                     traffic.messages, " messages; ", workspace_size(), " bytes of workspace\n");
}

}  // namespace qw::mpi::detail
