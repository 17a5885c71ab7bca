qw_add_companion(mpi api.cpp c_api.cpp communicator.cpp distributed.cpp geometry.cpp local_transforms.cpp
  program.cpp runner.cpp stages.cpp)
target_link_libraries(qw_mpi_objects PUBLIC MPI::MPI_CXX)
target_link_libraries(quarterwave_mpi PUBLIC quarterwave MPI::MPI_CXX)
