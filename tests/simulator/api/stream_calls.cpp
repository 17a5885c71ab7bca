// Streams, events, host functions and the start and end of a capture.
#include <chrono>

#include "runtime/capture.hpp"
#include "runtime/devices.hpp"

namespace qw::sim {
namespace {

constexpr int highest_priority = -5;

cudaError_t create_stream(const char* name, cudaStream_t* handle, unsigned flags, int priority) {
  return api(name, [&] {
    require(handle != nullptr && flags <= cudaStreamNonBlocking,
            "the result pointer is null or the flags are unknown");
    const StreamPtr stream = new_stream(flags != cudaStreamNonBlocking);
    stream->priority = std::min(std::max(priority, highest_priority), 0);
    *handle = streams().add(stream);
  });
}

cudaError_t create_event(const char* name, cudaEvent_t* handle, unsigned flags) {
  return api(name, [&] {
    require(handle != nullptr && flags <= (cudaEventBlockingSync | cudaEventDisableTiming),
            "the result pointer is null or the flags are unknown");
    const auto event = std::make_shared<Event>();
    event->device = this_thread().device;
    event->is_timed = (flags & cudaEventDisableTiming) == 0;
    *handle = events().add(event);
  });
}

void record(Event& event, const StreamPtr& stream) {
  if (event.device != stream->device) {
    fail(cudaErrorInvalidResourceHandle, "the event belongs to device %d and the stream to device %d",
         event.device, stream->device);
  }
  if (stream->captured.capture) {
    check_capture_is_valid(*stream);
    event.record.reset();
  } else {
    const auto seconds = event.seconds = std::make_shared<double>();
    const auto stamp = [seconds] {
      *seconds = std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    };
    event.record = submit(stream, {.name = "record", .action = stamp});
  }
  event.captured = stream->captured;
}

void wait_on_host(const std::vector<StreamOperationPtr>& operations, int device, bool blocks) {
  bool is_ready = true;
  for (const StreamOperationPtr& operation : operations) {
    if (blocks) complete(operation);
    is_ready &= poll(operation);
  }
  check_sticky_error(device);
  if (!is_ready) throw Failure{cudaErrorNotReady, {}};
}

cudaError_t wait_for_stream(const char* name, cudaStream_t handle, bool blocks) {
  return api(name, [&] {
    const StreamPtr stream = find_stream(handle);
    check_not_captured(stream->captured, cudaErrorStreamCaptureUnsupported);
    const auto pending = predecessors(*stream);
    check_unsafe_call();
    wait_on_host(pending, stream->device, blocks);
  });
}

cudaError_t wait_for_event(const char* name, cudaEvent_t handle, bool blocks) {
  return api(name, [&] {
    const auto event = events().at(handle);
    check_not_captured(event->captured, cudaErrorCapturedEvent);
    require(!event->captured.capture, "the event was last recorded in a capture that has ended");
    check_unsafe_call();
    wait_on_host({event->record}, event->device, blocks);
  });
}

struct StreamCallback {
  cudaStreamCallback_t function;
  cudaStream_t stream;
  cudaError_t status;
  void* data;

  static void run(void* self) {
    const auto& callback = *static_cast<StreamCallback*>(self);
    callback.function(callback.stream, callback.status, callback.data);
  }
};

}  // namespace

extern "C" {

cudaError_t cudaStreamCreate(cudaStream_t* stream) { return create_stream(__func__, stream, 0, 0); }

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
  return create_stream(__func__, stream, flags, 0);
}

cudaError_t cudaStreamCreateWithPriority(cudaStream_t* stream, unsigned flags, int priority) {
  return create_stream(__func__, stream, flags, priority);
}

cudaError_t cudaDeviceGetStreamPriorityRange(int* least, int* greatest) {
  return api(__func__, [&] {
    if (least != nullptr) *least = 0;
    if (greatest != nullptr) *greatest = highest_priority;
  });
}

// Its queued work still runs.
cudaError_t cudaStreamDestroy(cudaStream_t handle) {
  return api(__func__, CallKind::release, [&] {
    const StreamPtr stream = streams().remove(handle);
    const auto capture = stream->captured.capture;
    if (capture && capture->streams.front() == stream) abandon_capture(*capture);
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) { return wait_for_stream(__func__, stream, true); }
cudaError_t cudaStreamQuery(cudaStream_t stream) { return wait_for_stream(__func__, stream, false); }

// The header does not say so, but real drivers refuse this on a stream that is being captured.
cudaError_t cudaStreamGetDevice(cudaStream_t handle, int* device) {
  return api(__func__, [&] {
    const StreamPtr stream = find_stream(handle);
    check_not_captured(stream->captured, cudaErrorStreamCaptureUnsupported);
    output(device) = stream->device;
  });
}

cudaError_t cudaStreamGetFlags(cudaStream_t stream, unsigned* flags) {
  return api(__func__, [&] {
    output(flags) = find_stream(stream)->is_blocking ? cudaStreamDefault : cudaStreamNonBlocking;
  });
}

cudaError_t cudaStreamGetId(cudaStream_t stream, unsigned long long* id) {
  return api(__func__, [&] { output(id) = find_stream(stream)->id; });
}

cudaError_t cudaStreamGetPriority(cudaStream_t stream, int* priority) {
  return api(__func__, [&] { output(priority) = find_stream(stream)->priority; });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t handle, cudaEvent_t event_handle, unsigned flags) {
  return api(__func__, [&] {
    if (flags != cudaEventWaitDefault) fail(cudaErrorNotSupported, "external event nodes are not simulated");
    const StreamPtr stream = find_stream(handle);
    const auto event = events().at(event_handle);
    if (stream->captured.capture || event->captured.capture) {
      capture_wait(stream, *event);
    } else {
      submit(stream, {.name = "wait", .action = {}}, {event->record});
    }
  });
}

cudaError_t cudaLaunchHostFunc(cudaStream_t stream, cudaHostFn_t function, void* data) {
  return api(__func__, [&] {
    require(function != nullptr, "the function is null");
    submit(
        find_stream(stream),
        {.name = "host_function", .action = [=] { Lock::run_callback(function, data); }, .calls_host = true});
  });
}

// Unlike a host function, it is called after a fault too, and cannot be captured.
cudaError_t cudaStreamAddCallback(cudaStream_t handle, cudaStreamCallback_t function, void* data,
                                  unsigned flags) {
  return api(__func__, [&] {
    require(function != nullptr && flags == 0, "the function is null or the flags are not 0");
    const StreamPtr stream = find_stream(handle);
    check_not_captured(stream->captured, cudaErrorStreamCaptureUnsupported);
    const auto call = [=, device = stream->device] {
      StreamCallback callback{function, handle, device_at(device).sticky_error, data};
      Lock::run_callback(StreamCallback::run, &callback);
    };
    submit(stream, {.name = "host_function", .action = call, .calls_host = true, .runs_after_fault = true});
  });
}

cudaError_t cudaEventCreate(cudaEvent_t* event) { return create_event(__func__, event, 0); }
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags) {
  return create_event(__func__, event, flags);
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  return api(__func__, CallKind::release, [&] { events().remove(event); });
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  return api(__func__, [&] { record(*events().at(event), find_stream(stream)); });
}

cudaError_t cudaEventRecordWithFlags(cudaEvent_t event, cudaStream_t stream, unsigned flags) {
  return api(__func__, [&] {
    if (flags != cudaEventRecordDefault)
      fail(cudaErrorNotSupported, "external event nodes are not simulated");
    record(*events().at(event), find_stream(stream));
  });
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) { return wait_for_event(__func__, event, true); }
cudaError_t cudaEventQuery(cudaEvent_t event) { return wait_for_event(__func__, event, false); }

// The time that the simulation took, which says nothing about a GPU.
cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  return api(__func__, [&] {
    const auto seconds_at = [](const Event& event) {
      if (!event.is_timed || !event.record)
        fail(cudaErrorInvalidResourceHandle, "an event is untimed or was not recorded");
      if (event.record->state != StreamOperation::State::done) throw Failure{cudaErrorNotReady, {}};
      return *event.seconds;
    };
    output(milliseconds) =
        static_cast<float>(1e3 * (seconds_at(*events().at(end)) - seconds_at(*events().at(start))));
  });
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode) {
  return api(__func__, [&] { begin_capture(find_stream(stream), mode); });
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph) {
  return api(__func__, [&] {
    output(graph) = nullptr;
    *graph = end_capture(find_stream(stream));
  });
}

cudaError_t cudaStreamIsCapturing(cudaStream_t stream, cudaStreamCaptureStatus* status) {
  return api(__func__, [&] { output(status) = capture_status(*find_stream(stream)); });
}

cudaError_t cudaStreamGetCaptureInfo(cudaStream_t handle, cudaStreamCaptureStatus* status,
                                     unsigned long long* id, cudaGraph_t* graph,
                                     const cudaGraphNode_t** dependencies,
#if CUDART_VERSION >= 13000
                                     const cudaGraphEdgeData** edges,
#endif
                                     std::size_t* dependency_count) {
#if CUDART_VERSION < 13000
  const void* edges = nullptr;
#endif
  return api(__func__, [&] {
    const StreamPtr stream = find_stream(handle);
    output(status) = capture_status(*stream);
    if (*status != cudaStreamCaptureStatusActive) return;
    if (dependencies != nullptr || edges != nullptr)
      fail(cudaErrorNotSupported, "a capture's dependencies are not simulated");
    if (id != nullptr) *id = stream->captured.capture->id;
    if (graph != nullptr) *graph = stream->captured.capture->graph;
    if (dependency_count != nullptr) *dependency_count = stream->captured.frontier.size();
  });
}

cudaError_t cudaThreadExchangeStreamCaptureMode(cudaStreamCaptureMode* mode) {
  return api(__func__, CallKind::query, [&] {
    enter_context(this_thread().device);
    std::swap(output(mode), this_thread().capture_mode);
  });
}

}  // extern "C"

}  // namespace qw::sim
