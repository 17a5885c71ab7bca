#include "mpi/communicator.hpp"

#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "host/api/last_error.hpp"
#include "host/api/text.hpp"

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
#if defined(MPIX_CUDA_AWARE_SUPPORT) || defined(MPIX_GPU_SUPPORT_CUDA)
  return MPIX_Query_cuda_support() != 0;
#else
  return false;
#endif
}

Communicator::Communicator(MPI_Comm given) {
  std::tie(rank_, size_) = rank_and_size(given);
  check(MPI_Comm_dup(given, &comm_));
  check(MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN));
  together([&] {
    for (const std::size_t side : {0U, 1U}) {
      counts_.at(side).resize(static_cast<std::size_t>(size_));
      offsets_.at(side).resize(static_cast<std::size_t>(size_));
      types_.at(side).resize(static_cast<std::size_t>(size_), MPI_BYTE);
    }
  });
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

Layout Communicator::gather_boxes(const Box& own, const Extents& shape, const char* name) const {
  const auto numbers = 2 * std::ssize(shape);
  Extents corners;
  together([&] {
    const Box box = checked_box(own, shape, name);
    corners.resize(static_cast<std::size_t>(numbers * size_));
    std::ranges::copy(box.end, std::ranges::copy(box.begin, corners.begin() + numbers * rank_).out);
  });
  check(MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, corners.data(), static_cast<int>(numbers),
                      MPI_INT64_T, comm_));

  Layout layout;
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

MPI_Datatype Communicator::long_type(const Message& message, Precision precision) const {
  std::vector<int> lengths;
  std::vector<MPI_Aint> starts;
  for (std::int64_t done = 0; done < message.count; done += most_count) {
    lengths.push_back(static_cast<int>(std::min(most_count, message.count - done)));
    starts.push_back((message.offset + done) * static_cast<MPI_Aint>(real_bytes(precision)));
  }
  MPI_Datatype type = MPI_DATATYPE_NULL;
  check(MPI_Type_create_hindexed(static_cast<int>(lengths.size()), lengths.data(), starts.data(),
                                 type_of(precision), &type));
  check(MPI_Type_commit(&type));
  return type;
}

void Communicator::start(const Parcels& sends, const Parcels& receives, Precision precision, bool longest) {
  // MPI wants two different buffers even where they are not used.
  static std::array<std::byte, 2> unused;
  std::array<std::byte*, 2> starts{};
  for (const std::size_t side : {0U, 1U}) {
    const Parcels& parcels = side == 0 ? sends : receives;
    starts.at(side) = parcels.list.empty() ? &unused.at(side) : parcels.start;
    std::ranges::fill(counts_.at(side), 0);
    std::ranges::fill(offsets_.at(side), 0);
    for (const Message& message : parcels.list) {
      const auto peer = static_cast<std::size_t>(message.peer);
      counts_.at(side)[peer] = longest ? 1 : static_cast<int>(message.count);
      if (longest) types_.at(side)[peer] = long_type(message, precision);
      if (!longest) offsets_.at(side)[peer] = static_cast<int>(message.offset);
    }
  }
  check(longest
            ? MPI_Ialltoallw(starts[0], counts_[0].data(), offsets_[0].data(), types_[0].data(), starts[1],
                             counts_[1].data(), offsets_[1].data(), types_[1].data(), comm_, &request_)
            : MPI_Ialltoallv(starts[0], counts_[0].data(), offsets_[0].data(), type_of(precision), starts[1],
                             counts_[1].data(), offsets_[1].data(), type_of(precision), comm_, &request_));
}

void Communicator::wait() {
  check(MPI_Wait(&request_, MPI_STATUS_IGNORE));
  for (std::vector<MPI_Datatype>& types : types_) {
    for (MPI_Datatype& type : types) {
      if (type != MPI_BYTE) check(MPI_Type_free(&type));
      type = MPI_BYTE;
    }
  }
}

}  // namespace qw::mpi::detail
