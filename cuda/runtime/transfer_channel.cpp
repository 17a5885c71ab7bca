// The streams, staging buffers and events of a service.
#include "cuda/runtime/devices.hpp"
#include "cuda/runtime/scopes.hpp"
#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

namespace qw::detail::gpu {
namespace {

class StreamChannel final : public TransferChannel {
 public:
  explicit StreamChannel(int device) : device_(device) {
    const DeviceScope scope(device);
    stream_ = make_stream(device);
  }
  StreamChannel(const StreamChannel&) = delete;
  StreamChannel& operator=(const StreamChannel&) = delete;
  StreamChannel(StreamChannel&&) = delete;
  StreamChannel& operator=(StreamChannel&&) = delete;

  /// After a fault there may be copies in flight.
  ~StreamChannel() override {
    release_on(device_, [this] { return cudaStreamSynchronize(stream_.get()); });
  }

  void reserve(std::size_t staging_bytes, std::size_t device_bytes) override {
    grow(staging_, staging_bytes, Memory::pinned);
    grow(memory_, device_bytes, Memory::device);
  }

  [[nodiscard]] std::size_t reserved_bytes() const override { return staging_.size() + memory_.size(); }
  std::byte* staging() override { return staging_.data(); }
  std::byte* memory() override { return memory_.data(); }
  Stream stream() override { return stream_.get(); }

  void upload(std::size_t bytes) override {
    const ProfilerRange range("upload a chunk");
    const DeviceScope scope(device_);
    check(cudaMemcpyAsync(memory(), staging(), bytes, cudaMemcpyHostToDevice, stream_.get()),
          "uploading a chunk");
  }

  void download(std::size_t offset, std::size_t bytes) override {
    const ProfilerRange range("download a chunk");
    const DeviceScope scope(device_);
    check(cudaMemcpyAsync(staging(), memory() + offset, bytes, cudaMemcpyDeviceToHost, stream_.get()),
          "downloading a chunk");
  }

  void wait() override {
    const ProfilerRange range("wait for a chunk");
    const RelaxedScope scope(device_);
    check(cudaStreamSynchronize(stream_.get()), "transforming a chunk");
  }

 private:
  void grow(Buffer<std::byte>& buffer, std::size_t bytes, Memory kind) const {
    if (buffer.size() >= bytes) return;
    buffer = {};  // first, to stay within the budget
    buffer = {bytes, kind, device_};
  }

  int device_;
  Buffer<std::byte> staging_;
  Buffer<std::byte> memory_;
  OwnStream stream_;
};

}  // namespace

std::unique_ptr<TransferChannel> make_channel(int device) { return std::make_unique<StreamChannel>(device); }

std::size_t free_bytes(int device) {
  const RelaxedScope scope(device);
  std::size_t available = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&available, &total), "asking how much memory is free");
  return available;
}

std::function<void()> track(int device, Stream stream, const std::function<void()>& enqueue) {
  const DeviceScope scope(device);
  if (is_capturing(stream.get()))
    refuse("a job cannot be submitted on a stream that is being captured; use a plan");

  const std::shared_ptr<CUevent_st> event = make_event(device, cudaEventBlockingSync);
  enqueue();
  check(cudaEventRecord(event.get(), stream.get()), "recording an event");
  return [device, event] {
    const RelaxedScope waiting(device);
    check(cudaEventSynchronize(event.get()), "running a transform");
  };
}

}  // namespace qw::detail::gpu
