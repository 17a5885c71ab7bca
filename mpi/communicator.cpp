#include "mpi/communicator.hpp"

#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "host/support/text.hpp"
#include "interfaces/c/last_error.hpp"

namespace qw::mpi::detail {
namespace {

void check(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw Error(join("MPI failed: ", text.data()));
}

MPI_Datatype type_of(Precision precision) { return precision == Precision::f32 ? MPI_FLOAT : MPI_DOUBLE; }

/// The box with all its dimensions, or all zeros if it is empty.
Box checked_box(const Box& box, const Extents& shape, const char* name) {
  if (box.begin.empty() && box.end.empty()) return empty_box(shape.size());
  if (box.begin.size() != shape.size() || box.end.size() != shape.size())
    refuse("the ", name, " box from ", box.begin, " to ", box.end, " must have as many axes as the shape ",
           shape);
  bool empty = false;
  bool inside = true;
  for (std::size_t d = 0; d < shape.size(); ++d) {
    if (box.end[d] < box.begin[d])
      refuse("the ", name, " box from ", box.begin, " to ", box.end, " ends before it begins");
    empty = empty || box.end[d] == box.begin[d];
    inside = inside && box.begin[d] >= 0 && box.end[d] <= shape[d];
  }
  if (!inside && !empty)
    refuse("the ", name, " box from ", box.begin, " to ", box.end, " is not inside the shape ", shape);
  return empty ? empty_box(shape.size()) : box;
}

}  // namespace

std::pair<int, int> rank_and_size(MPI_Comm comm) {
  int started = 0;
  int finished = 0;
  check(MPI_Initialized(&started));
  check(MPI_Finalized(&finished));
  if (started == 0 || finished != 0) refuse("MPI must be initialised, and not yet finalised");
  if (comm == MPI_COMM_NULL) refuse("the communicator is MPI_COMM_NULL");
  int joins_groups = 0;
  check(MPI_Comm_test_inter(comm, &joins_groups));
  if (joins_groups != 0) refuse("the communicator cannot be an intercommunicator");
  std::pair<int, int> result;
  check(MPI_Comm_rank(comm, &result.first));
  check(MPI_Comm_size(comm, &result.second));
  return result;
}

bool is_cuda_aware() {
  const char* given =
      std::getenv("QW_MPI_CUDA_AWARE");  // NOLINT(concurrency-mt-unsafe): the library never sets one
  const std::string_view value = given == nullptr ? "" : given;
  if (value == "0" || value == "1") return value == "1";
  if (!value.empty()) refuse("QW_MPI_CUDA_AWARE must be 0 or 1, got '", value, "'");
#if defined(MPIX_GPU_SUPPORT_CUDA)
  // MPICH and its heirs. In Cray's and in 3.4, Open MPI's query exists but aborts.
  int supported = 0;
  check(MPIX_GPU_query_support(MPIX_GPU_SUPPORT_CUDA, &supported));
  return supported != 0;
#elif defined(MPIX_CUDA_AWARE_SUPPORT)
  return MPIX_Query_cuda_support() != 0;
#else
  return false;
#endif
}

Communicator::Communicator(MPI_Comm given) {
  std::tie(rank_, size_) = rank_and_size(given);
  check(MPI_Comm_dup(given, &comm_));
  check(MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN));
  together([&] { requests_.reserve(2 * static_cast<std::size_t>(size_)); });
}

Communicator::~Communicator() {
  int finished = 0;
  if (MPI_Finalized(&finished) == MPI_SUCCESS && finished == 0) MPI_Comm_free(&comm_);
}

void Communicator::together(const std::function<void()>& body, bool inverse) const {
  struct Failure {
    int status;
    int code;
    ErrorText text;
  } failure{};
  failure.status = status_of(failure.text, [&] {
    try {
      body();
    } catch (const CudaError& error) {
      failure.code = error.code();
      throw;
    }
  });
  // The lowest rank that failed, that goes forward, and that goes back.
  std::array lowest{failure.status == QW_SUCCESS ? size_ : rank_, inverse ? size_ : rank_,
                    inverse ? rank_ : size_};
  check(MPI_Allreduce(MPI_IN_PLACE, lowest.data(), lowest.size(), MPI_INT, MPI_MIN, comm_));
  const auto [first, forward, back] = lowest;
  if (forward < size_ && back < size_)
    refuse("the ranks disagree about the direction: rank ", forward, " called forward, and rank ", back,
           " inverse");
  if (first == size_) return;
  check(MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, comm_));
  const std::string message = join("rank ", first, ": ", failure.text.data());
  if (failure.status == QW_INVALID_ARGUMENT) throw InvalidArgument(message);
  if (failure.status == QW_OUT_OF_MEMORY) throw OutOfMemory(message);
  if (failure.status == QW_CUDA_ERROR) throw CudaError(message, failure.code);
  throw Error(message);
}

void Communicator::require_same_problem(const std::string& text) const {
  // A checked problem has at most 16 axes, and its text fits.
  std::array<char, 2048> first{};
  text.copy(first.data(), first.size() - 1);
  check(MPI_Bcast(first.data(), first.size(), MPI_CHAR, 0, comm_));
  together([&] {
    if (text != first.data())
      refuse("the ranks disagree about the problem: here it is ", text, ", but on rank 0 it is ",
             first.data());
  });
}

BoxLayout Communicator::gather_boxes(const Box& own, const Extents& shape, const char* name) const {
  const auto numbers = 2 * std::ssize(shape);
  Extents corners;
  together([&] {
    const Box box = checked_box(own, shape, name);
    corners.resize(static_cast<std::size_t>(numbers * size_));
    std::ranges::copy(box.end, std::ranges::copy(box.begin, corners.begin() + numbers * rank_).out);
  });
  check(MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, corners.data(), static_cast<int>(numbers),
                      MPI_INT64_T, comm_));

  BoxLayout layout;
  together([&] {
    for (auto box = corners.begin(); box != corners.end(); box += numbers)
      layout.push_back({{box, box + numbers / 2}, {box + numbers / 2, box + numbers}});
    for (std::size_t other = 0; other < layout.size(); ++other) {
      if (other == rank() || !meet(layout[rank()], layout[other])) continue;
      refuse("the ", name, " box from ", own.begin, " to ", own.end, " overlaps that of rank ", other,
             ", from ", layout[other].begin, " to ", layout[other].end);
    }
  });
  std::int64_t missing = volume_of(whole_box(shape));
  for (const Box& box : layout) missing -= volume_of(box);
  if (missing != 0)
    refuse("the ", name, " boxes leave a gap: ", missing, " elements of the shape ", shape,
           " are in none of them");
  return layout;
}

// Messages between two ranks arrive in order, so pieces and rounds need no tags.
void Communicator::start(const MessagesAt& sends, const MessagesAt& receives, Precision precision) {
  const auto post = [&](const MessagesAt& parcels, const auto& call) {
    // Each rank begins with the next one, so that they do not all turn to rank 0 at once.
    const std::vector<Message>& list = parcels.list;
    const auto next = static_cast<std::size_t>(
        std::ranges::find_if(list, [&](const Message& message) { return message.peer > rank_; }) -
        list.begin());
    for (std::size_t i = 0; i < list.size(); ++i) {
      const Message& message = list[(next + i) % list.size()];
      for (std::int64_t done = 0; done < message.count; done += most_count) {
        check(call(parcels.start + static_cast<std::size_t>(message.offset + done) * real_bytes(precision),
                   static_cast<int>(std::min(most_count, message.count - done)), type_of(precision),
                   message.peer, 0, comm_, &requests_.emplace_back(MPI_REQUEST_NULL)));
      }
    }
  };
  post(receives, MPI_Irecv);
  post(sends, MPI_Isend);
}

void Communicator::wait() {
  const int status = MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  requests_.clear();
  check(status);
}

}  // namespace qw::mpi::detail
