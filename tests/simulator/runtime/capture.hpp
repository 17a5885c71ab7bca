// Stream capture: work goes into a graph instead of a queue, and calls that would escape it are refused.
#pragma once

#include "runtime/streams.hpp"

namespace qw::sim {

struct GraphNode {
  StreamWork work;
  std::vector<std::size_t> after;  // earlier nodes
};

// Its destructor schedules the program's.
struct UserObject;

struct Graph {
  std::vector<GraphNode> nodes;
  std::vector<std::shared_ptr<UserObject>> user_objects;  // one entry per reference
};

struct Capture {
  std::uint64_t id = 0;
  cudaStreamCaptureMode mode = cudaStreamCaptureModeGlobal;
  std::uint64_t thread = 0;
  std::vector<StreamPtr> streams;  // the origin first; empty once the capture has ended
  cudaGraph_t graph = nullptr;
  bool is_invalidated = false;
};

struct Executable {
  std::shared_ptr<const Graph> graph;  // a copy
  cudaGraph_t source = nullptr;
  StreamOperationPtr latest_launch;  // launches of one executable never overlap
};

inline auto& graphs() { return immortal<HandleTable<cudaGraph_t, Graph>>(); }
inline auto& executables() { return immortal<HandleTable<cudaGraphExec_t, Executable>>(); }
inline std::uint64_t live_user_objects = 0;

void begin_capture(const StreamPtr& stream, cudaStreamCaptureMode mode);
cudaGraph_t end_capture(const StreamPtr& stream);
// Ends the capture without a graph, as when its stream is destroyed.
void abandon_capture(Capture& capture);
cudaStreamCaptureStatus capture_status(const Stream& stream);
bool is_being_captured(cudaGraph_t graph);
bool is_open(const CapturePoint& point);
void check_capture_is_valid(const Stream& stream);
void capture_work(Stream& stream, StreamWork work);
// A wait for an event, where the stream or the event belongs to a capture.
void capture_wait(const StreamPtr& stream, const Event& event);

// Each fails, and invalidates the captures concerned, if a capture forbids what the caller is about to do.
void check_unsafe_call();
void check_legacy_stream_use(int device);
void check_device_wait(int device);
void check_not_captured(const CapturePoint& point, cudaError_t code);

}  // namespace qw::sim
