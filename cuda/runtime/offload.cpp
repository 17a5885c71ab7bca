#include "cuda/runtime/offload.hpp"

#include <algorithm>
#include <memory>

namespace qw::detail::gpu {
namespace {

std::size_t span_bytes(const Operand& operand) {
  return static_cast<std::size_t>(operand.end() - operand.begin());
}

}  // namespace

DeviceCopy::DeviceCopy(const Call& call, int device) : call_(call), on_device_(call) {
  const Operand& output = call.operands[Call::first_output];
  for (std::size_t i = 0; i < call.operands.size(); ++i) {
    const Operand& operand = call.operands.at(i);
    if (operand.zero == nullptr) continue;
    Operand& copied = on_device_.operands.at(i);
    if (i == Call::first_output && call.in_place()) {
      copied.zero = on_device_.operands[0].zero;
      continue;
    }
    const Operand& sharer = i == 0 && call.in_place() ? output : operand;
    const std::byte* begin = std::min(operand.begin(), sharer.begin());
    const std::byte* end = std::max(operand.end(), sharer.end());
    memory_.push_back(
        allocate_on(device, static_cast<std::size_t>(end - begin), "a copy of the host's data"));
    copied.zero = static_cast<std::byte*>(memory_.back().get()) + (operand.zero - begin);
    if (i < Call::first_output || i >= Call::first_extra) {
      check(cudaMemcpyAsync(copied.begin(), operand.begin(), span_bytes(operand), cudaMemcpyHostToDevice,
                            call.stream.get()),
            "uploading the data");
    }
  }
}

void DeviceCopy::download() const {
  check(cudaStreamSynchronize(call_.stream.get()), "running a transform");
  try {
    copy_outputs();
  } catch (const OutOfMemory& error) {
    // That type would promise that nothing has been written.
    throw CudaError(error.what(), cudaErrorMemoryAllocation);
  }
}

void DeviceCopy::copy_outputs() const {
  for (std::size_t i = Call::first_output; i < Call::first_extra; ++i) {
    const Operand& operand = call_.operands.at(i);
    if (operand.zero == nullptr) continue;
    const bool gaps = operand.footprint->has_gaps();
    const auto staging = gaps ? std::make_unique_for_overwrite<std::byte[]>(span_bytes(operand)) : nullptr;
    check(cudaMemcpyAsync(gaps ? staging.get() : operand.begin(), on_device_.operands.at(i).begin(),
                          span_bytes(operand), cudaMemcpyDeviceToHost, call_.stream.get()),
          "downloading the result");
    check(cudaStreamSynchronize(call_.stream.get()), "downloading the result");
    if (gaps) {
      copy_elements(*operand.footprint, static_cast<std::size_t>(operand.real_size),
                    staging.get() + (operand.zero - operand.begin()), operand.zero);
    }
  }
}

}  // namespace qw::detail::gpu
