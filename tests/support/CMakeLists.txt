# Finds a GPU, or loads the simulator.
add_library(qw_test_gpu STATIC gpu.cpp)
qw_test_options(qw_test_gpu)
target_include_directories(qw_test_gpu PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(qw_test_gpu PUBLIC ${CMAKE_DL_LIBS} Threads::Threads)
if(QW_HAVE_CUDA)
  target_compile_definitions(qw_test_gpu PUBLIC QW_TEST_CUDA PRIVATE QW_SIMULATOR_LIBRARY="$<TARGET_FILE:qw_simulator>")
  target_link_libraries(qw_test_gpu PUBLIC CUDA::cudart)
  add_dependencies(qw_test_gpu qw_simulator)
endif()

add_library(qw_test_main STATIC main.cpp)
qw_test_options(qw_test_main)
target_link_libraries(qw_test_main PUBLIC qw_test_gpu GTest::gmock GTest::gtest)

# The long double reference and the error bounds. They use the public headers and none of the library's code.
add_library(qw_test_reference STATIC accuracy.cpp reference.cpp trigonometric_sums.cpp)
qw_test_options(qw_test_reference)
target_compile_options(qw_test_reference PRIVATE -O2)
qw_leave_unsanitized(qw_test_reference)
target_link_libraries(qw_test_reference PUBLIC qw_test_gpu GTest::gtest)
qw_compile_together(qw_test_reference)

# Cases, back ends, guarded memory, and the checks that bring them together.
add_library(qw_test_runner STATIC any_plan.cpp backend.cpp case.cpp guarded_array.cpp identities.cpp layout.cpp
  memory.cpp planning.cpp runner.cpp thresholds.cpp)
qw_test_options(qw_test_runner)
qw_leave_unsanitized(qw_test_runner)
target_link_libraries(qw_test_runner PUBLIC qw_test_reference qw_internals)
qw_compile_together(qw_test_runner)
