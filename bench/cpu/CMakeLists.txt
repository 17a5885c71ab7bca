find_package(benchmark REQUIRED)

add_executable(qw_bench_cpu case.cpp families.cpp fftw.cpp main.cpp ours.cpp report.cpp suites.cpp timing.cpp)
set_target_properties(qw_bench_cpu PROPERTIES CXX_STANDARD 20)
qw_warnings(qw_bench_cpu)
target_include_directories(qw_bench_cpu PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(qw_bench_cpu SYSTEM PRIVATE ${QW_FFTW_INCLUDE_DIR})
target_link_libraries(qw_bench_cpu PRIVATE quarterwave benchmark::benchmark ${CMAKE_DL_LIBS})

# The Thomas algorithm that it is compared with gets all the vectors of this machine.
add_executable(qw_bench_solver stretched.cpp)
set_target_properties(qw_bench_solver PROPERTIES CXX_STANDARD 20)
qw_warnings(qw_bench_solver)
target_compile_options(qw_bench_solver PRIVATE -march=native)
target_include_directories(qw_bench_solver SYSTEM PRIVATE ${QW_FFTW_INCLUDE_DIR})
target_link_libraries(qw_bench_solver PRIVATE quarterwave)

add_executable(qw_bench_pruned pruned.cpp)
set_target_properties(qw_bench_pruned PROPERTIES CXX_STANDARD 20)
qw_warnings(qw_bench_pruned)
target_link_libraries(qw_bench_pruned PRIVATE quarterwave)

foreach(library IN ITEMS fftw3_threads fftw3f_threads fftw3 fftw3f)
  find_library(QW_${library}_LIBRARY ${library} REQUIRED)
  target_link_libraries(qw_bench_solver PRIVATE ${QW_${library}_LIBRARY})
endforeach()
add_dependencies(qw_bench_cpu quarterwave_fftw)
target_compile_definitions(qw_bench_cpu PRIVATE QW_FFTW_DOUBLE="${QW_fftw3_threads_LIBRARY}"
  QW_FFTW_FLOAT="${QW_fftw3f_threads_LIBRARY}" QW_FFTW_OURS="$<TARGET_FILE:quarterwave_fftw>")
# MKL has functions with FFTW's names too, and FFTW's calls to itself must find its own first.
target_link_libraries(qw_bench_cpu PRIVATE -Wl,--push-state,--no-as-needed ${QW_fftw3_threads_LIBRARY}
  ${QW_fftw3f_threads_LIBRARY} ${QW_fftw3_LIBRARY} ${QW_fftw3f_LIBRARY} -Wl,--pop-state)

# PyPI's MKL has no unversioned library.
set(QW_MKL_ROOT ${PROJECT_SOURCE_DIR}/.venv CACHE PATH "Where MKL may be installed, for the CPU benchmark")
find_path(QW_MKL_INCLUDE_DIR mkl_dfti.h HINTS ${QW_MKL_ROOT}/include $ENV{MKLROOT}/include)
find_library(QW_MKL_LIBRARY NAMES mkl_rt libmkl_rt.so.3 libmkl_rt.so.2 HINTS ${QW_MKL_ROOT}/lib $ENV{MKLROOT}/lib)
if(QW_MKL_INCLUDE_DIR AND QW_MKL_LIBRARY)
  target_sources(qw_bench_cpu PRIVATE mkl.cpp)
  # Only recent versions have the names that replace DFTI_INPUT_STRIDES.
  set_source_files_properties(mkl.cpp PROPERTIES COMPILE_OPTIONS -Wno-deprecated-declarations)
  target_include_directories(qw_bench_cpu SYSTEM PRIVATE ${QW_MKL_INCLUDE_DIR})
  target_link_libraries(qw_bench_cpu PRIVATE ${QW_MKL_LIBRARY})
  target_link_options(qw_bench_cpu PRIVATE LINKER:--disable-new-dtags)  # MKL loads its other parts by our path
else()
  target_sources(qw_bench_cpu PRIVATE no_mkl.cpp)
endif()

# The header alone is enough for the linter.
if(QW_MKL_INCLUDE_DIR AND NOT QW_MKL_LIBRARY)
  add_library(qw_bench_mkl_lint OBJECT EXCLUDE_FROM_ALL mkl.cpp)
  set_target_properties(qw_bench_mkl_lint PROPERTIES CXX_STANDARD 20)
  target_include_directories(qw_bench_mkl_lint PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(qw_bench_mkl_lint SYSTEM PRIVATE ${QW_MKL_INCLUDE_DIR})
endif()
