find_package(hwy CONFIG QUIET)
if(NOT TARGET hwy::hwy)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(hwy REQUIRED IMPORTED_TARGET GLOBAL libhwy)
  add_library(hwy::hwy ALIAS PkgConfig::hwy)
endif()

qw_add_part(qw_cpu_kernels kernels/f32.cpp kernels/f64.cpp)
# Products and sums are fused where the processor can; nothing is reordered.
target_compile_options(qw_cpu_kernels PRIVATE -ffp-contract=fast -Wno-psabi)
target_link_libraries(qw_cpu_kernels PUBLIC hwy::hwy)

qw_add_part(qw_cpu bit_reversal.cpp inner_passes.cpp panel_dft.cpp panel_task.cpp program.cpp split_lines.cpp task.cpp
  terms.cpp threads.cpp whole_lines.cpp)
target_link_libraries(qw_cpu PUBLIC Threads::Threads)
