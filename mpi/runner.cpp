#include "mpi/runner.hpp"

#include <algorithm>
#include <utility>

#include "host/api/plan_impl.hpp"

namespace qw::mpi::detail {
namespace {

std::int64_t total_of(const Messages& messages) {
  std::int64_t reals = 0;
  for (const Message& message : messages.list) reals += message.count;
  return reals;
}

}  // namespace

std::array<std::int64_t, buffer_count> largest_buffers(const std::vector<RankProgram>& programs) {
  std::array<std::int64_t, buffer_count> largest{};
  for (const RankProgram& program : programs) {
    for (auto buffer = static_cast<std::size_t>(BufferId::first); buffer < buffer_count; ++buffer)
      largest.at(buffer) = std::max(largest.at(buffer), program.reals.at(buffer));
  }
  return largest;
}

ProgramRunner::ProgramRunner(const std::vector<RankProgram>& programs, Precision precision,
                             const gpu::MemoryLocation& location, const Options& options)
    : programs_(programs),
      precision_(precision),
      location_(location),
      options_(options),
      through_pinned_(on_device() && !is_cuda_aware()) {
  const std::array<std::int64_t, buffer_count> reals = largest_buffers(programs);
  for (std::size_t buffer = 0; buffer < buffer_count; ++buffer)
    buffers_.at(buffer) = allocate(static_cast<std::size_t>(reals.at(buffer)) * real_bytes(precision));
  std::size_t workspace = 0;
  std::int64_t most_sent = 0;
  std::int64_t most_received = 0;
  for (const RankProgram& program : programs) {
    auto& executors = executors_.emplace_back();
    for (const LocalTask& task : program.tasks)
      workspace = std::max(workspace, executors.emplace_back(executor_for(task))->workspace_size());
    for (const Round& round : program.rounds) {
      most_sent = std::max(most_sent, total_of(round.sends));
      most_received = std::max(most_received, total_of(round.receives));
    }
  }
  if (!on_device() || !options.allocator) workspace_ = allocate(workspace);
  if (!through_pinned_) return;
  const auto pinned = [&](std::int64_t count) -> Buffer<std::byte> {
    return {static_cast<std::size_t>(count) * real_bytes(precision), Memory::pinned, location.device};
  };
  pinned_outgoing_ = {pinned(most_sent), pinned(most_sent)};
  pinned_incoming_ = pinned(most_received);
}

Buffer<std::byte> ProgramRunner::allocate(std::size_t bytes) const {
  if (!on_device()) return {bytes, Memory::host};
  return {bytes, location_.space == gpu::MemorySpace::device ? Memory::device : Memory::managed,
          location_.device};
}

std::unique_ptr<const Executor> ProgramRunner::executor_for(const LocalTask& task) const {
  Options options = options_;
  if (on_device()) options.backend = Backend::cuda;
  if (on_device()) options.device = location_.device;
  if (!on_device() && (task.is_copy || (options.backend == Backend::automatic &&
                                        backend_from_environment() != Backend::cuda)))
    options.backend = Backend::cpu;
  return std::make_unique<const Executor>(std::vector{Variant{"local work", task.schedule}},
                                          bytes_of(task.arrays.output, precision_), options);
}

class ProgramRunner::Execution {
 public:
  Execution(ProgramRunner& runner, std::size_t program, std::byte* input, std::byte* output, const Call& call,
            Communicator& communicator)
      : runner_(runner),
        program_(runner.programs_[program]),
        executors_(runner.executors_[program]),
        call_(call),
        stream_(call.stream),
        communicator_(communicator) {
    std::ranges::transform(runner.buffers_, starts_.begin(),
                           [](Buffer<std::byte>& buffer) { return buffer.data(); });
    starts_[static_cast<std::size_t>(BufferId::input)] = input;
    starts_[static_cast<std::size_t>(BufferId::output)] = output;
  }

  std::exception_ptr all(const std::function<void()>& first) && {
    attempt(first);
    std::size_t turn = 0;
    for (const Round& round : program_.rounds) {
      attempt([&] { run_tasks(round.before); });
      if (!round.communicates) continue;
      // The last round's messages are still on their way from the other pinned buffer.
      std::byte* outgoing = runner_.pinned_outgoing_.at(turn++ % 2).data();
      const std::vector<Message> sends = staged(round.sends, outgoing, true);
      finish_round();
      attempt([&] { settle(); });
      const std::vector<Message> receives = staged(round.receives, nullptr, false);
      communicator_.start(
          {runner_.through_pinned_ ? outgoing : at({round.sends.buffer}), sends},
          {runner_.through_pinned_ ? runner_.pinned_incoming_.data() : at({round.receives.buffer}), receives},
          runner_.precision_);
      pending_ = &round;
      if (round.ends_exchange) finish_round();
    }
    attempt([&] { settle(); });
    return failure_;
  }

 private:
  void attempt(const std::function<void()>& body) {
    try {
      if (!failure_) body();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  [[nodiscard]] std::size_t bytes(std::int64_t reals) const {
    return static_cast<std::size_t>(reals) * real_bytes(runner_.precision_);
  }
  [[nodiscard]] std::byte* at(const BufferAddress& address) const {
    return starts_.at(static_cast<std::size_t>(address.buffer)) + bytes(address.offset);
  }

  void settle() const {
    if (runner_.on_device()) gpu::synchronize(runner_.location_, stream_);
  }

  void run_tasks(const std::vector<TaskCall>& calls) const {
    for (const auto& [task, from, to] : calls) {
      const LocalArrays& arrays = program_.tasks[task].arrays;
      Call call{{Operand({at(from)}, arrays.input, runner_.precision_, "input"),
                 {},
                 Operand({at(to)}, arrays.output, runner_.precision_, "output")},
                stream_,
                runner_.workspace_.size() > 0 ? Workspace(runner_.workspace_) : Workspace()};
      call.shift = call_.shift;
      if (program_.tasks[task].multiplies)
        call.operands[Call::first_extra] = call_.operands[Call::first_extra];
      executors_[task]->run(0, call);
    }
  }

  /// The messages as MPI sees them. In pinned memory they are back to back, and if `pinned` is given they are
  /// copied there or from there.
  std::vector<Message> staged(const Messages& messages, std::byte* pinned, bool outgoing) {
    std::vector<Message> list = messages.list;
    std::int64_t offset = 0;
    for (auto message = list.begin(); runner_.through_pinned_ && message != list.end();
         offset += message++->count) {
      std::byte* own = at({messages.buffer, std::exchange(message->offset, offset)});
      if (pinned == nullptr) continue;
      std::byte* copy = pinned + bytes(offset);
      attempt([&] {
        gpu::copy_bytes(runner_.location_, outgoing ? copy : own, outgoing ? own : copy,
                        bytes(message->count), stream_);
      });
    }
    return list;
  }

  void finish_round() {
    const Round* round = std::exchange(pending_, nullptr);
    if (round == nullptr) return;
    communicator_.wait();
    staged(round->receives, runner_.pinned_incoming_.data(), false);
    attempt([&] { run_tasks(round->after); });
  }

  ProgramRunner& runner_;
  const RankProgram& program_;
  const std::vector<std::unique_ptr<const Executor>>& executors_;
  const Call& call_;
  Stream stream_;
  Communicator& communicator_;
  std::array<std::byte*, buffer_count> starts_{};
  const Round* pending_ = nullptr;
  std::exception_ptr failure_;
};

std::exception_ptr ProgramRunner::run(std::size_t program, std::byte* input, std::byte* output,
                                      const Call& call, Communicator& communicator,
                                      const std::function<void()>& first) {
  return Execution(*this, program, input, output, call, communicator).all(first);
}

}  // namespace qw::mpi::detail
