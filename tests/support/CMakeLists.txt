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
