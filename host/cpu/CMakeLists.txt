find_package(hwy CONFIG QUIET)
if(NOT TARGET hwy::hwy)
  find_package(PkgConfig QUIET)
  if(PkgConfig_FOUND)
    pkg_check_modules(hwy QUIET IMPORTED_TARGET GLOBAL libhwy)
  endif()
  if(NOT TARGET PkgConfig::hwy)
    message(FATAL_ERROR "Quarterwave needs Google's Highway 1.0 or later. Its Debian package is libhwy-dev.")
  endif()
  add_library(hwy::hwy ALIAS PkgConfig::hwy)
endif()

qw_add_part(qw_cpu_kernels kernels/f32.cpp kernels/f64.cpp kernels/modular.cpp kernels/steps_f32.cpp
  kernels/steps_f64.cpp kernels/tridiagonal.cpp)
# Products and sums are fused where the processor can; nothing is reordered.
target_compile_options(qw_cpu_kernels PRIVATE -ffp-contract=fast -Wno-psabi)
# These are unrolled in their source, and gain nothing from -O3.
set_source_files_properties(kernels/steps_f32.cpp kernels/steps_f64.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
if(QW_SANITIZE)
  # Checks on the addresses of local variables keep every unrolled butterfly in memory, and take many minutes to
  # compile. Every access to an array is still checked, for one vector instruction set and the baseline.
  target_compile_options(qw_cpu_kernels PRIVATE -O2 -fno-sanitize-address-use-after-scope
    -fno-sanitize=null,alignment,pointer-overflow,object-size,bounds)
  target_compile_definitions(qw_cpu_kernels PRIVATE QW_FEW_TARGETS)
endif()
target_link_libraries(qw_cpu_kernels PUBLIC hwy::hwy)

qw_add_part(qw_cpu choice.cpp half_terms.cpp inner_passes.cpp line_matrix.cpp program.cpp thread_count.cpp threads.cpp
  ends/segmented_end.cpp
  methods/along_lines.cpp methods/bit_reversal.cpp methods/columns.cpp methods/elements.cpp methods/exact.cpp
  methods/long_ends.cpp methods/nested.cpp methods/panel_lines.cpp methods/small_arrays.cpp
  methods/small_matrices.cpp methods/split_lines.cpp methods/tridiagonal.cpp
  panel/dft.cpp panel/end.cpp panel/prime_dft.cpp panel/symmetric_dft.cpp panel/task.cpp
  steps/bluestein.cpp steps/cooley_tukey.cpp steps/four_step.cpp steps/matrix_product.cpp steps/pair_step.cpp
  steps/stages.cpp steps/step_list.cpp steps/step_task.cpp)
target_link_libraries(qw_cpu PUBLIC Threads::Threads)
