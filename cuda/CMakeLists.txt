qw_add_part(qw_kernels device/transform_f32.cu device/transform_f64.cu
  device/pointwise.cu device/elements.cu device/bit_reversal.cu device/modular.cu device/tridiagonal.cu)

qw_add_part(qw_gpu launch/elementwise.cpp launch/exact.cpp launch/program.cpp launch/transform.cpp launch/tridiagonal.cpp
  tile/lines.cpp tile/segments.cpp tile/shared_image.cpp tile/split_lines.cpp tile/step_writer.cpp tile/tables.cpp
  tile/term_layout.cpp tile/tile_plan.cpp tile/tiling.cpp tile/tuning.cpp tile/whole_lines.cpp)
target_include_directories(qw_gpu SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})

add_subdirectory(runtime)
