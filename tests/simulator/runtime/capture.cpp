#include "runtime/capture.hpp"

#include <algorithm>

namespace qw::sim {
namespace {

struct OpenCaptures {
  std::vector<std::shared_ptr<Capture>> all;
  std::uint64_t count = 0;
};

OpenCaptures& open_captures() { return immortal<OpenCaptures>(); }

template <class Predicate>
bool invalidate_if(Predicate is_concerned) {
  bool found = false;
  for (const auto& capture : open_captures().all) {
    if (is_concerned(*capture)) found = capture->is_invalidated = true;
  }
  return found;
}

bool has_stream_on(const Capture& capture, int device, bool blocking_only) {
  return std::any_of(capture.streams.begin(), capture.streams.end(), [&](const StreamPtr& stream) {
    return stream->device == device && (stream->is_blocking || !blocking_only);
  });
}

bool reaches_every_node(const Graph& graph, const std::vector<std::size_t>& frontier) {
  std::vector<char> reached(graph.nodes.size());
  for (const std::size_t node : frontier) reached[node] = 1;
  for (std::size_t node = reached.size(); node-- > 0;) {
    if (reached[node] == 0) return false;
    for (const std::size_t earlier : graph.nodes[node].after) reached[earlier] = 1;
  }
  return true;
}

void close(Capture& capture) {
  for (const StreamPtr& stream : capture.streams) stream->captured = {};
  capture.streams.clear();
  std::erase_if(open_captures().all, [&](const auto& open) { return open.get() == &capture; });
}

}  // namespace

void begin_capture(const StreamPtr& stream, cudaStreamCaptureMode mode) {
  if (stream->is_legacy) fail(cudaErrorStreamCaptureUnsupported, "the legacy stream cannot be captured");
  if (stream->captured.capture) fail(cudaErrorIllegalState, "the stream is already being captured");
  OpenCaptures& open = open_captures();
  stream->captured.capture = open.all.emplace_back(std::make_shared<Capture>(
      Capture{++open.count, mode, this_thread().serial, {stream}, graphs().add(std::make_shared<Graph>())}));
}

cudaGraph_t end_capture(const StreamPtr& stream) {
  const CapturePoint point = stream->captured;
  if (!point.capture) fail(cudaErrorIllegalState, "the stream is not being captured");
  Capture& capture = *point.capture;
  if (stream != capture.streams.front()) {
    capture.is_invalidated = true;
    fail(cudaErrorStreamCaptureUnmatched, "a capture must end in the stream where it began");
  }
  if (capture.mode != cudaStreamCaptureModeRelaxed && capture.thread != this_thread().serial) {
    fail(cudaErrorStreamCaptureWrongThread,
         "a capture that is not relaxed must end in the thread that began it");
  }
  if (capture.is_invalidated) {
    abandon_capture(capture);
    throw Failure{cudaErrorStreamCaptureInvalidated, {}};
  }
  if (!reaches_every_node(*graphs().at(capture.graph), point.frontier)) {
    abandon_capture(capture);
    fail(cudaErrorStreamCaptureUnjoined, "work forked to another stream was not joined back");
  }
  close(capture);
  return capture.graph;
}

void abandon_capture(Capture& capture) {
  graphs().remove(capture.graph);
  close(capture);
}

cudaStreamCaptureStatus capture_status(const Stream& stream) {
  for (const auto& capture : open_captures().all) {
    if (stream.is_legacy && has_stream_on(*capture, stream.device, true)) {
      fail(cudaErrorStreamCaptureImplicit,
           "the legacy stream is unusable while a blocking stream is captured");
    }
  }
  if (!stream.captured.capture) return cudaStreamCaptureStatusNone;
  return stream.captured.capture->is_invalidated ? cudaStreamCaptureStatusInvalidated
                                                 : cudaStreamCaptureStatusActive;
}

bool is_being_captured(cudaGraph_t graph) {
  const auto& all = open_captures().all;
  return std::any_of(all.begin(), all.end(),
                     [graph](const auto& capture) { return capture->graph == graph; });
}

bool is_open(const CapturePoint& point) { return point.capture && !point.capture->streams.empty(); }

void check_capture_is_valid(const Stream& stream) {
  if (stream.captured.capture->is_invalidated) throw Failure{cudaErrorStreamCaptureInvalidated, {}};
}

void capture_work(Stream& stream, StreamWork work) {
  check_capture_is_valid(stream);
  auto& nodes = graphs().at(stream.captured.capture->graph)->nodes;
  nodes.push_back({std::move(work), stream.captured.frontier});
  stream.captured.frontier = {nodes.size() - 1};
}

void capture_wait(const StreamPtr& stream, const Event& event) {
  CapturePoint& own = stream->captured;
  const auto& theirs = event.captured.capture;
  if (own.capture) check_capture_is_valid(*stream);
  if (!theirs) {
    if (event.record) check_not_captured(own, cudaErrorStreamCaptureIsolation);
    return;
  }
  require(is_open(event.captured), "the event was last recorded in a capture that has ended");
  if (own.capture && own.capture != theirs) {
    own.capture->is_invalidated = theirs->is_invalidated = true;
    fail(cudaErrorStreamCaptureMerge, "the wait would merge two captures");
  }
  if (stream->is_legacy) check_not_captured(event.captured, cudaErrorStreamCaptureImplicit);
  if (!own.capture) {
    own.capture = theirs;
    theirs->streams.push_back(stream);
  }
  for (const std::size_t node : event.captured.frontier) {
    if (std::find(own.frontier.begin(), own.frontier.end(), node) == own.frontier.end())
      own.frontier.push_back(node);
  }
}

void check_unsafe_call() {
  const ThreadState& thread = this_thread();
  if (thread.capture_mode == cudaStreamCaptureModeRelaxed) return;
  if (invalidate_if([&](const Capture& capture) {
        if (capture.thread == thread.serial) return capture.mode != cudaStreamCaptureModeRelaxed;
        return capture.mode == cudaStreamCaptureModeGlobal &&
               thread.capture_mode == cudaStreamCaptureModeGlobal;
      })) {
    fail(cudaErrorStreamCaptureUnsupported,
         "not permitted during a capture, unless the thread's mode is relaxed");
  }
}

void check_legacy_stream_use(int device) {
  if (invalidate_if([&](const Capture& capture) { return has_stream_on(capture, device, true); })) {
    fail(cudaErrorStreamCaptureImplicit,
         "the legacy stream would depend on a blocking stream that is being captured");
  }
}

void check_device_wait(int device) {
  if (invalidate_if([&](const Capture& capture) { return has_stream_on(capture, device, false); })) {
    fail(cudaErrorStreamCaptureUnsupported,
         "a device cannot be synchronised while one of its streams is captured");
  }
}

void check_not_captured(const CapturePoint& point, cudaError_t code) {
  if (!is_open(point)) return;
  point.capture->is_invalidated = true;
  fail(code, "not permitted on a stream or event that is being captured");
}

}  // namespace qw::sim
