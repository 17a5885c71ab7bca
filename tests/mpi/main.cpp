// Every rank runs every test. Ranks other than the first print only their failures.
#include <gtest/gtest.h>
#include <mpi.h>

#include <exception>
#include <iostream>

#include "tests/support/gpu.hpp"

int main(int argc, char** argv) try {
  qw::test::choose_gpu(argv);
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  GTEST_FLAG_SET(brief, rank != 0);
  testing::InitGoogleTest(&argc, argv);
  if (rank == 0) std::cout << "Running with " << qw::test::gpu_description() << ".\n";
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
