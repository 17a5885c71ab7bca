#include "runtime/streams.hpp"

#include <pthread.h>

#include <chrono>
#include <deque>
#include <utility>

#include "runtime/capture.hpp"
#include "runtime/devices.hpp"

namespace qw::sim {
namespace {

using Clock = std::chrono::steady_clock;

constexpr unsigned max_backlog = 4096;  // a real queue is finite too
// A program may wait for a host function without calling CUDA, so one that nobody has asked for runs anyway.
constexpr int host_function_delay_ms = 50;

struct StreamScheduler {
  std::map<std::pair<std::uint64_t, int>, StreamPtr> defaults;  // by thread (0 for legacy) and device
  std::vector<StreamPtr> busy;                                  // those with a tail, destroyed or not
  std::uint64_t stream_count = 0;
  std::uint64_t operation_count = 0;

  std::deque<std::pair<Clock::time_point, StreamOperationPtr>> host_functions;
  std::deque<std::pair<cudaHostFn_t, void*>> callbacks;
  bool has_helper = false;
};

StreamScheduler& scheduler() { return immortal<StreamScheduler>(); }

bool is_done(const StreamOperationPtr& operation) {
  return !operation || operation->state == StreamOperation::State::done;
}

void forget_idle_streams() {
  std::erase_if(scheduler().busy, [](const StreamPtr& stream) {
    if (!is_done(stream->tail)) return false;
    stream->tail.reset();
    stream->backlog = 0;
    return true;
  });
}

void log_operation(LogEntry::Kind kind, const StreamOperation& operation) {
  if (!diagnostics().is_recording) return;
  LogEntry& entry = diagnostics().recording.log.emplace_back();
  entry.kind = kind;
  entry.name = operation.work.name;
  if (operation.work.kernel != nullptr) entry.kernel = *operation.work.kernel;
  entry.device = operation.device;
  entry.stream = operation.stream;
  entry.bytes = operation.work.bytes;
  entry.operation = operation.id;
  for (const StreamOperationPtr& earlier : operation.after) entry.after.push_back(earlier->id);
}

void execute(StreamOperation& operation) {
  operation.state = StreamOperation::State::running;
  if (device_at(operation.device).sticky_error == cudaSuccess || operation.work.runs_after_fault) {
    log_operation(LogEntry::Kind::executed, operation);
    try {
      if (operation.work.action) operation.work.action();
    } catch (const Failure& failure) {
      fault_device(operation.device, failure);
    }
  }
  operation.state = StreamOperation::State::done;
  if (operation.work.calls_host) Lock::announce_change();
  operation.work = {};
}

void* serve_callbacks(void* /*unused*/) {
  const Lock lock;
  auto& host_functions = scheduler().host_functions;
  auto& callbacks = scheduler().callbacks;
  for (;;) {
    if (!callbacks.empty()) {
      Lock::run_callback(callbacks.front().first, callbacks.front().second);
      callbacks.pop_front();
      Lock::announce_change();
    } else if (host_functions.empty()) {
      Lock::wait_for_change();
    } else if (is_done(host_functions.front().second) || host_functions.front().first <= Clock::now()) {
      const StreamOperationPtr due = host_functions.front().second;
      host_functions.pop_front();
      complete(due);
    } else {
      Lock::wait_for_change(host_function_delay_ms / 5);
    }
  }
}

void wake_helper() {
  if (pthread_t helper{};
      !scheduler().has_helper && pthread_create(&helper, nullptr, serve_callbacks, nullptr) == 0) {
    pthread_detach(helper);
    scheduler().has_helper = true;
  }
  Lock::announce_change();
}

}  // namespace

StreamPtr new_stream(bool is_blocking) {
  auto stream = std::make_shared<Stream>();
  stream->id = ++scheduler().stream_count;
  stream->device = this_thread().device;
  stream->is_blocking = is_blocking;
  return stream;
}

StreamPtr find_stream(cudaStream_t handle) {
  const ThreadState& thread = this_thread();
  if (handle == nullptr) handle = thread.per_thread_default ? cudaStreamPerThread : cudaStreamLegacy;
  if (handle != cudaStreamLegacy && handle != cudaStreamPerThread) return streams().at(handle);
  StreamPtr& stream = scheduler().defaults[{handle == cudaStreamLegacy ? 0 : thread.serial, thread.device}];
  if (!stream) {
    stream = new_stream(true);
    stream->is_legacy = handle == cudaStreamLegacy;
  }
  return stream;
}

std::vector<StreamOperationPtr> predecessors(const Stream& stream) {
  if (stream.is_legacy) check_legacy_stream_use(stream.device);
  forget_idle_streams();
  std::vector<StreamOperationPtr> tails;
  for (const StreamPtr& other : scheduler().busy) {
    const bool is_implicit = other->device == stream.device && other->is_blocking && stream.is_blocking &&
                             (other->is_legacy || stream.is_legacy);
    if (other.get() == &stream || is_implicit) tails.push_back(other->tail);
  }
  return tails;
}

StreamOperationPtr new_operation(const Stream& stream, StreamWork work,
                                 std::vector<StreamOperationPtr> after) {
  std::erase_if(after, is_done);
  auto operation = std::make_shared<StreamOperation>(StreamOperation{
      std::move(work), std::move(after), ++scheduler().operation_count, stream.id, stream.device});
  log_operation(LogEntry::Kind::enqueued, *operation);
  if (operation->work.calls_host) {
    scheduler().host_functions.emplace_back(Clock::now() + std::chrono::milliseconds(host_function_delay_ms),
                                            operation);
    wake_helper();
  }
  return operation;
}

StreamOperationPtr submit(const StreamPtr& stream, StreamWork work, std::vector<StreamOperationPtr> after) {
  if (stream->captured.capture) {
    capture_work(*stream, std::move(work));
    return nullptr;
  }
  for (StreamOperationPtr& earlier : predecessors(*stream)) after.push_back(std::move(earlier));
  if (!stream->tail) scheduler().busy.push_back(stream);
  StreamOperationPtr operation = stream->tail = new_operation(*stream, std::move(work), std::move(after));
  if (++stream->backlog > max_backlog) complete(operation);
  return operation;
}

// Depth first and latest dependency first, without recursion. A host function gives up the lock, so another
// thread may be working on the same operations.
void complete(const StreamOperationPtr& operation) {
  std::vector<StreamOperationPtr> path{operation};
  while (!path.empty()) {
    const StreamOperationPtr current = path.back();
    if (is_done(current)) {
      path.pop_back();
    } else if (current->state == StreamOperation::State::running) {
      Lock::wait_for_change();
    } else if (current->after.empty()) {
      execute(*current);
    } else if (is_done(current->after.back())) {
      current->after.pop_back();
    } else {
      path.push_back(current->after.back());
    }
  }
}

bool poll(const StreamOperationPtr& operation) {
  if (is_done(operation)) return true;
  if (operation->state == StreamOperation::State::running || !std::exchange(operation->was_polled, true))
    return false;
  complete(operation);
  return true;
}

// The stream that was started last goes first, to upset any order that the program only assumes.
void drain(int device) {
  std::vector<StreamOperationPtr> tails;
  for (const StreamPtr& stream : scheduler().busy) {
    if (stream->device == device) tails.push_back(stream->tail);
  }
  for (; !tails.empty(); tails.pop_back()) complete(tails.back());
  forget_idle_streams();
}

void drain_all() {
  while (!scheduler().busy.empty()) drain(scheduler().busy.back()->device);
}

void call_soon(cudaHostFn_t callback, void* data) {
  scheduler().callbacks.emplace_back(callback, data);
  wake_helper();
}

void wait_for_callbacks() {
  while (!scheduler().callbacks.empty()) Lock::wait_for_change();
}

}  // namespace qw::sim
