// Replaying captured graphs, and the user objects that they keep alive.
#include <algorithm>

#include "runtime/allocator.hpp"
#include "runtime/capture.hpp"

namespace qw::sim {

struct UserObject {
  UserObject(cudaHostFn_t destructor, void* pointer) : destroy(destructor), data(pointer) {
    ++live_user_objects;
  }
  UserObject(const UserObject&) = delete;
  UserObject& operator=(const UserObject&) = delete;
  ~UserObject() {
    --live_user_objects;
    call_soon(destroy, data);
  }

  cudaHostFn_t destroy;
  void* data;
};

namespace {

// The program's own references are counted here; those of graphs are shared pointers.
struct UserHandle {
  std::weak_ptr<UserObject> object;
  std::shared_ptr<UserObject> held;
  unsigned references = 0;

  void retain(unsigned count) {
    require(count > 0 && references > 0, "the count is 0, or the caller owns no reference");
    references += count;
  }
  void release(unsigned count) {
    require(count > 0 && count <= references, "the count is 0, or more than the caller owns");
    references -= count;
    if (references == 0) held.reset();
  }
};

auto& user_handles() { return immortal<HandleTable<cudaUserObject_t, UserHandle>>(); }

void check_not_under_capture(cudaGraph_t graph) {
  if (is_being_captured(graph)) fail(cudaErrorIllegalState, "the graph is still being captured");
}

cudaGraphNodeType type_of(const GraphNode& node) {
  const std::string_view name = node.work.name;
  if (name == "kernel") return cudaGraphNodeTypeKernel;
  if (name == "memset") return cudaGraphNodeTypeMemset;
  if (name == "allocate") return cudaGraphNodeTypeMemAlloc;
  if (name == "free") return cudaGraphNodeTypeMemFree;
  return name == "host_function" ? cudaGraphNodeTypeHost : cudaGraphNodeTypeMemcpy;
}

bool allocates(const Graph& graph) {
  return std::any_of(graph.nodes.begin(), graph.nodes.end(),
                     [](const GraphNode& node) { return node.work.address != 0; });
}

cudaError_t instantiate(const char* name, cudaGraphExec_t* handle, cudaGraph_t source,
                        unsigned long long flags) {
  return api(name, [&] {
    if ((flags & ~static_cast<unsigned long long>(cudaGraphInstantiateFlagUseNodePriority)) != 0) {
      fail(cudaErrorNotSupported, "instantiation flags %#llx are not simulated", flags);
    }
    check_not_under_capture(source);
    const auto graph = graphs().at(source);
    for (const auto& [other, executable] : executables().all()) {
      require(executable->source != source || !allocates(*graph),
              "a graph that allocates can have only one executable at a time");
    }
    output(handle) = executables().add(
        std::make_shared<Executable>(Executable{std::make_shared<Graph>(*graph), source, nullptr}));
  });
}

// Nodes wait only for what the capture saw them wait for, so a missing edge gives a wrong result.
void replay(Executable& executable, const StreamPtr& stream) {
  const std::shared_ptr<const Graph> graph = executable.graph;
  std::vector<StreamOperationPtr> start = predecessors(*stream);
  start.push_back(executable.latest_launch);
  for (const GraphNode& node : graph->nodes) {
    if (type_of(node) == cudaGraphNodeTypeMemAlloc) note_allocation(node.work.address);
    if (type_of(node) == cudaGraphNodeTypeMemFree) note_free(node.work.address);
  }
  std::vector<StreamOperationPtr> operations;
  for (const GraphNode& node : graph->nodes) {
    std::vector<StreamOperationPtr> after = node.after.empty() ? start : std::vector<StreamOperationPtr>{};
    for (const std::size_t earlier : node.after) after.push_back(operations[earlier]);
    operations.push_back(new_operation(*stream, node.work, std::move(after)));
  }
  // The empty action holds the graph, and so its user objects, until the launch has finished.
  executable.latest_launch = submit(stream, {.name = "graph", .action = [graph] {}}, std::move(operations));
}

// A node's handle is its graph's handle above its index.
constexpr int node_index_bits = 24;

}  // namespace

extern "C" {

cudaError_t cudaGraphInstantiate(cudaGraphExec_t* executable, cudaGraph_t graph, unsigned long long flags) {
  return instantiate(__func__, executable, graph, flags);
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* executable, cudaGraph_t graph,
                                          unsigned long long flags) {
  return instantiate(__func__, executable, graph, flags);
}

cudaError_t cudaGraphUpload(cudaGraphExec_t executable, cudaStream_t stream) {
  return api(__func__, [&] {
    executables().at(executable);
    find_stream(stream);
  });
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t handle) {
  return api(__func__, [&] {
    const StreamPtr stream = find_stream(handle);
    check_not_captured(stream->captured, cudaErrorStreamCaptureUnsupported);
    replay(*executables().at(executable), stream);
  });
}

cudaError_t cudaGraphClone(cudaGraph_t* clone, cudaGraph_t original) {
  return api(__func__, [&] {
    const auto graph = graphs().at(original);
    require(!allocates(*graph), "a graph that allocates cannot be cloned");
    output(clone) = graphs().add(std::make_shared<Graph>(*graph));
  });
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  return api(__func__, CallKind::release, [&] {
    check_not_under_capture(graph);
    graphs().remove(graph);
  });
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
  return api(__func__, CallKind::release, [&] { executables().remove(executable); });
}

cudaError_t cudaGraphGetNodes(cudaGraph_t graph, cudaGraphNode_t* nodes, std::size_t* count) {
  return api(__func__, [&] {
    const std::size_t size = graphs().at(graph)->nodes.size();
    for (std::size_t i = 0; nodes != nullptr && i < output(count); ++i) {
      const std::uintptr_t handle = reinterpret_cast<std::uintptr_t>(graph) << node_index_bits | i;
      nodes[i] = i < size ? reinterpret_cast<cudaGraphNode_t>(pointer_to(handle)) : nullptr;
    }
    output(count) = nodes != nullptr ? std::min(size, *count) : size;
  });
}

cudaError_t cudaGraphNodeGetType(cudaGraphNode_t node, cudaGraphNodeType* type) {
  return api(__func__, [&] {
    const auto handle = reinterpret_cast<std::uintptr_t>(node);
    const auto graph = graphs().at(reinterpret_cast<cudaGraph_t>(pointer_to(handle >> node_index_bits)));
    const std::size_t index = handle % (1U << node_index_bits);
    require(index < graph->nodes.size(), "the graph has no such node");
    output(type) = type_of(graph->nodes[index]);
  });
}

cudaError_t cudaUserObjectCreate(cudaUserObject_t* handle, void* data, cudaHostFn_t destroy,
                                 unsigned references, unsigned flags) {
  return api(__func__, [&] {
    require(handle != nullptr && destroy != nullptr && references > 0, "a pointer is null or the count is 0");
    require(flags == cudaUserObjectNoDestructorSync, "the flags must be cudaUserObjectNoDestructorSync");
    user_handles().remove_if([](const UserHandle& user) { return user.object.expired(); });
    const auto object = std::make_shared<UserObject>(destroy, data);
    *handle = user_handles().add(std::make_shared<UserHandle>(UserHandle{object, object, references}));
  });
}

cudaError_t cudaUserObjectRetain(cudaUserObject_t object, unsigned count) {
  return api(__func__, [&] { user_handles().at(object)->retain(count); });
}

cudaError_t cudaUserObjectRelease(cudaUserObject_t object, unsigned count) {
  return api(__func__, CallKind::release, [&] { user_handles().at(object)->release(count); });
}

cudaError_t cudaGraphRetainUserObject(cudaGraph_t graph, cudaUserObject_t handle, unsigned count,
                                      unsigned flags) {
  return api(__func__, [&] {
    auto& references = graphs().at(graph)->user_objects;
    const auto user = user_handles().at(handle);
    const auto object = user->object.lock();
    require(object && count > 0 && flags <= cudaGraphUserObjectMove,
            "the object is gone, the count 0 or the flags unknown");
    if (flags == cudaGraphUserObjectMove) user->release(count);
    references.insert(references.end(), count, object);
  });
}

cudaError_t cudaGraphReleaseUserObject(cudaGraph_t graph, cudaUserObject_t handle, unsigned count) {
  return api(__func__, CallKind::release, [&] {
    auto& references = graphs().at(graph)->user_objects;
    const auto object = user_handles().at(handle)->object.lock();
    require(count > 0 && std::count(references.begin(), references.end(), object) >= count,
            "the count is 0, or more than the graph owns");
    for (; count > 0; --count) references.erase(std::find(references.begin(), references.end(), object));
  });
}

}  // extern "C"

}  // namespace qw::sim
