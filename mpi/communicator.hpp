// All that the component asks of MPI.
#pragma once

#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "mpi/program.hpp"

namespace qw::mpi::detail {

/// This process's rank, and the number of them. It refuses a communicator that cannot be used.
std::pair<int, int> rank_and_size(MPI_Comm comm);

/// Whether MPI takes device pointers. The variable QW_MPI_CUDA_AWARE (0 or 1) overrides what it says.
bool is_cuda_aware();

/// One side of a round's messages, at an address.
struct MessagesAt {
  std::byte* start;
  const std::vector<Message>& list;
};

/// A duplicate of the caller's, so that no message of ours meets one of theirs. Every member is collective.
class Communicator {
 public:
  explicit Communicator(MPI_Comm given);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  Communicator(Communicator&&) = delete;
  Communicator& operator=(Communicator&&) = delete;
  ~Communicator();

  [[nodiscard]] std::size_t rank() const { return static_cast<std::size_t>(rank_); }

  /// Runs `body`, which must not communicate. If it throws anywhere, every rank throws the lowest such rank's
  /// error.
  /// It is an error too if the ranks are not all going in the same direction.
  void together(const std::function<void()>& body, bool inverse = false) const;

  /// Throws unless every rank has the same text.
  void require_same_problem(const std::string& text) const;

  /// Every rank's box. They must cover the shape exactly, and `name` says what they are of.
  [[nodiscard]] BoxLayout gather_boxes(const Box& own, const Extents& shape, const char* name) const;

  /// Starts a round's messages. They go from point to point, since CUDA-aware MPIs do not all take device
  /// pointers in their non-blocking collectives.
  void start(const MessagesAt& sends, const MessagesAt& receives, Precision precision);
  void wait();

  /// MPI counts in ints, so a longer message goes in pieces. It must be the same on every rank.
  std::int64_t most_count = std::numeric_limits<int>::max();

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  std::vector<MPI_Request> requests_;
};

}  // namespace qw::mpi::detail
