add_library(qw_counts STATIC copy.cu measure.cpp modelled_time.cpp ours.cpp workload.cpp)
set_target_properties(qw_counts PROPERTIES CUDA_STANDARD 17 CUDA_RUNTIME_LIBRARY Shared)
qw_test_options(qw_counts)
target_include_directories(qw_counts PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(qw_counts PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(qw_counts PUBLIC CUDA::cudart ${CMAKE_DL_LIBS})
set_target_properties(qw_counts PROPERTIES UNITY_BUILD ON)

qw_add_test_program(count_tests SOURCES counts_test.cpp modelled_time_test.cpp passes_test.cpp pruned_test.cpp
  speed_test.cpp stretched_test.cpp tiles_test.cpp LIBRARIES qw_counts qw_internals)
qw_compile_together(count_tests)
qw_add_test_run(counts count_tests COST 20 FILTER "-*Slowly*" ENVIRONMENT QW_TEST_GPU=simulator)

# The tile kernels as PTX files, for ptxas to report on.
set(tile_kernels transform_f32 transform_f64)
list(TRANSFORM tile_kernels REPLACE ".+" "${PROJECT_SOURCE_DIR}/cuda/device/\\0.cu")
add_library(qw_tile_ptx OBJECT EXCLUDE_FROM_ALL ${tile_kernels})
set_target_properties(qw_tile_ptx PROPERTIES
  CUDA_PTX_COMPILATION ON CUDA_ARCHITECTURES 75-virtual CUDA_STANDARD 17 EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(qw_tile_ptx PRIVATE ${PROJECT_SOURCE_DIR})

if(QW_SLOW_TESTS)
  qw_add_test_run(counts.slow count_tests LABEL slow COST 90 FILTER "*Slowly*" ENVIRONMENT QW_TEST_GPU=simulator)
  add_custom_target(qw_all_tile_ptx ALL)
  add_dependencies(qw_all_tile_ptx qw_tile_ptx)
  get_filename_component(toolkit_bin ${CMAKE_CUDA_COMPILER} DIRECTORY)
  add_test(NAME counts.spills COMMAND ${CMAKE_COMMAND} -DPTXAS=${toolkit_bin}/ptxas
           "-DFILES=$<TARGET_OBJECTS:qw_tile_ptx>" -P ${CMAKE_CURRENT_SOURCE_DIR}/spills_test.cmake)
  set_tests_properties(counts.spills PROPERTIES LABELS slow)
endif()
