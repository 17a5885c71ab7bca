// Streams and events as a graph of pending operations. An operation runs only when something waits for it
// or for one that depends on it, which is the latest schedule that CUDA allows.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "machine/memory.hpp"
#include "runtime/call.hpp"

namespace qw::sim {

struct StreamWork {
  const char* name = "";         // as in LogEntry
  std::function<void()> action;  // may be empty
  std::uint64_t bytes = 0;
  std::uint64_t address = 0;            // allocated or freed
  const std::string* kernel = nullptr;  // kept alive by the action
  bool calls_host = false;
  bool runs_after_fault = false;
};

struct StreamOperation;
using StreamOperationPtr = std::shared_ptr<StreamOperation>;

struct StreamOperation {
  enum class State : std::uint8_t { pending, running, done };
  StreamWork work;
  std::vector<StreamOperationPtr> after;
  std::uint64_t id = 0;
  std::uint64_t stream = 0;
  int device = 0;
  State state = State::pending;
  bool was_polled = false;
};

struct Capture;

// A place in a capture: the nodes that the next one will depend on.
struct CapturePoint {
  std::shared_ptr<Capture> capture;
  std::vector<std::size_t> frontier;
};

struct Stream {
  std::uint64_t id = 0;
  int device = 0;
  bool is_legacy = false;
  bool is_blocking = true;  // synchronises with the legacy stream
  int priority = 0;
  StreamOperationPtr tail;
  unsigned backlog = 0;
  CapturePoint captured;
};
using StreamPtr = std::shared_ptr<Stream>;

struct Event {
  int device = 0;
  bool is_timed = true;
  StreamOperationPtr record;
  std::shared_ptr<double> seconds;  // set when the record runs
  CapturePoint captured;
};

// Objects that the program holds by an opaque handle. Handles are never reused, so a stale one is caught.
template <class Handle, class Object>
class HandleTable {
 public:
  Handle add(std::shared_ptr<Object> object) {
    const auto handle = reinterpret_cast<Handle>(pointer_to(next_ += 16));
    objects_[handle] = std::move(object);
    return handle;
  }
  std::shared_ptr<Object> at(Handle handle) const {
    const auto found = objects_.find(handle);
    if (found == objects_.end()) {
      fail(cudaErrorInvalidResourceHandle, "the handle %p was destroyed or never created",
           static_cast<void*>(handle));
    }
    return found->second;
  }
  std::shared_ptr<Object> remove(Handle handle) {
    auto object = at(handle);
    objects_.erase(handle);
    return object;
  }
  template <class Predicate>
  void remove_if(Predicate predicate) {
    std::erase_if(objects_, [&](const auto& entry) { return predicate(*entry.second); });
  }
  [[nodiscard]] std::size_t size() const { return objects_.size(); }
  [[nodiscard]] const auto& all() const { return objects_; }

 private:
  std::map<Handle, std::shared_ptr<Object>> objects_;
  std::uintptr_t next_ = 0x1000;
};

inline auto& streams() { return immortal<HandleTable<cudaStream_t, Stream>>(); }
inline auto& events() { return immortal<HandleTable<cudaEvent_t, Event>>(); }

StreamPtr new_stream(bool is_blocking);
// Resolves the null, legacy and per-thread handles too.
StreamPtr find_stream(cudaStream_t handle);

// Adds work to the stream, or to its capture; in that case the result is null.
StreamOperationPtr submit(const StreamPtr& stream, StreamWork work,
                          std::vector<StreamOperationPtr> after = {});
// An operation that is ordered only by `after`, such as a node of a graph.
StreamOperationPtr new_operation(const Stream& stream, StreamWork work,
                                 std::vector<StreamOperationPtr> after);
// What work submitted to the stream now would wait for.
std::vector<StreamOperationPtr> predecessors(const Stream& stream);

void complete(const StreamOperationPtr& operation);
// Says "not yet" once, and completes the operation when asked again, so that polling loops end.
bool poll(const StreamOperationPtr& operation);
void drain(int device);
void drain_all();

// Runs on the simulator's own thread, as CUDA's user-object destructors do.
void call_soon(cudaHostFn_t callback, void* data);
void wait_for_callbacks();

}  // namespace qw::sim
