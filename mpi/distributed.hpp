// What stands behind a distributed plan, solver or filter.
#pragma once

#include <mutex>
#include <optional>

#include "mpi/runner.hpp"

namespace qw::mpi::detail {

/// The problem, once every rank has checked it and found that it has the same.
CheckedProblem agreed_problem(const Communicator& communicator, const PlanTypes& types,
                              const Problem& problem, const std::string& more = {});

class Distributed {
 public:
  Distributed(const PlanTypes& types, const Problem& problem, const Box& signal, const Box& spectrum,
              MPI_Comm comm, const Options& options);
  Distributed(Precision precision, const PoissonProblem& problem, const Box& box, MPI_Comm comm,
              const Options& options);
  /// With no `factors` the multiplier is an argument of each run.
  Distributed(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
              const AxisFactors* factors, const Box& box, MPI_Comm comm, const Options& options);

  void run(bool inverse, const Data& input, const Data& output, const std::vector<Face>& faces, Stream stream,
           std::optional<double> shift = {}, const Data& multiplier = {});

  /// Null unless it is a solver.
  [[nodiscard]] const PoissonModel* model() const { return model_ ? &*model_ : nullptr; }
  [[nodiscard]] const Box& multiplier_box() const { return multiplier_box_; }

  [[nodiscard]] const Extents& spectrum_shape() const { return problem_.spectrum().shape; }
  [[nodiscard]] int exchanges() const { return programs_.empty() ? 0 : programs_.front().exchanges; }
  [[nodiscard]] std::size_t workspace_size() const;
  [[nodiscard]] std::string describe() const;

  /// Tests lower what counts as a long message.
  Communicator& communicator() { return communicator_; }

 private:
  /// One run's arguments, checked, and what must happen before its program.
  struct Prepared {
    Call call;
    std::byte* input = nullptr;
    const Executor* first = nullptr;
  };

  /// With a `set_multiplier` there is one program, which goes there and back.
  void plan(const BoxLayout& signal, const BoxLayout& result,
            const std::function<void(Filter&)>& set_multiplier = {});
  /// The bins that this rank has when all axes have been transformed.
  [[nodiscard]] const Box& own_bins() const { return stages_.back().after[communicator_.rank()]; }
  [[nodiscard]] Prepared prepare(bool inverse, const Data& input, const Data& output,
                                 const std::vector<Face>& faces, const Data& multiplier, Stream stream);
  [[nodiscard]] gpu::MemoryLocation locate(const Call& call, const Data& output) const;
  void use_memory(const gpu::MemoryLocation& location);

  Communicator communicator_;
  Options options_;
  std::optional<PoissonModel> model_;
  CheckedProblem problem_;
  std::vector<DistributedStage> stages_;
  std::vector<RankProgram> programs_;  // forward, and for a transform inverse
  Footprint signal_box_;
  Footprint result_box_;     // the spectrum, or what a solver or a filter returns
  std::vector<Wall> walls_;  // within this rank's box, with no weight if it does not touch them
  std::vector<Footprint> wall_arrays_;
  bool is_filter_ = false;
  Box multiplier_box_;  // empty unless runs take a multiplier
  Footprint multiplier_;

  std::mutex mutex_;
  std::optional<ProgramRunner> runner_;
  // The work before a program: by direction, a copy of an input that overlaps the output; then the walls.
  std::array<std::unique_ptr<const Executor>, 4> preludes_;
  Buffer<std::byte> copy_;
};

}  // namespace qw::mpi::detail
