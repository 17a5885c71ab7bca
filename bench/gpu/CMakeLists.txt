# It shares its cases with the tests of the counts.
if(NOT QW_TESTS)
  message(STATUS "Quarterwave: QW_TESTS is off; leaving out qw_bench_gpu")
  return()
endif()

add_executable(qw_bench_gpu count_table.cpp cufft.cpp main.cpp resources.cpp time_table.cpp vkfft.cpp)
set_target_properties(qw_bench_gpu PROPERTIES CXX_STANDARD 20 UNITY_BUILD ON)
qw_warnings(qw_bench_gpu)
target_compile_options(qw_bench_gpu PRIVATE -O1)
# VkFFT's header is a code generator of 30,000 lines, and nothing in it is timed but its launches.
set_source_files_properties(vkfft.cpp PROPERTIES COMPILE_OPTIONS -O0 COMPILE_DEFINITIONS VKFFT_BACKEND=1)
target_include_directories(qw_bench_gpu SYSTEM PRIVATE ${QW_VKFFT_INCLUDE_DIR})
target_link_libraries(qw_bench_gpu PRIVATE qw_counts quarterwave CUDA::cufft CUDA::nvrtc CUDA::cuda_driver)

get_filename_component(toolkit_bin ${CMAKE_CUDA_COMPILER} DIRECTORY)
target_compile_definitions(qw_bench_gpu PRIVATE QW_PTXAS="${toolkit_bin}/ptxas"
  "QW_TILE_PTX=\"$<JOIN:$<TARGET_OBJECTS:qw_tile_ptx>,\"$<COMMA>\">\"")
add_dependencies(qw_bench_gpu qw_tile_ptx)
