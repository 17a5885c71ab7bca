if(NOT QW_HAVE_MPI)
  message(FATAL_ERROR "The slow suites need MPI. Install it, or leave its tests out with -DQW_MPI=OFF.")
endif()

add_executable(mpi_tests c_test.cpp errors_test.cpp filter_test.cpp main.cpp plan_test.cpp poisson_test.cpp stages_test.cpp)
qw_test_options(mpi_tests)
target_link_libraries(mpi_tests PRIVATE qw_mpi_objects qw_test_runner GTest::gmock)
qw_compile_together(mpi_tests)

foreach(ranks IN ITEMS 1 2 3 4 6)
  qw_add_mpi_test(mpi.${ranks} ${ranks} $<TARGET_FILE:mpi_tests>)
endforeach()
