add_library(qw_counts STATIC measure.cpp workload.cpp)
qw_test_options(qw_counts)
target_include_directories(qw_counts PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(qw_counts PUBLIC quarterwave CUDA::cudart ${CMAKE_DL_LIBS})

# The tile kernels as PTX files, for ptxas to report on.
set(tile_kernels whole_f32 whole_f64 split_f32 split_f64)
list(TRANSFORM tile_kernels REPLACE ".+" "${PROJECT_SOURCE_DIR}/cuda/kernels/\\0.cu")
add_library(qw_tile_ptx OBJECT EXCLUDE_FROM_ALL ${tile_kernels})
set_target_properties(qw_tile_ptx PROPERTIES
  CUDA_PTX_COMPILATION ON CUDA_ARCHITECTURES 75-virtual CUDA_STANDARD 17 EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(qw_tile_ptx PRIVATE ${PROJECT_SOURCE_DIR})
