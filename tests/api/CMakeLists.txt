set(sources arguments_test.cpp backends_test.cpp c_test.cpp caches_test.cpp data_test.cpp
  direct_path_test.cpp overlap_test.cpp)
if(QW_HAVE_CUDA)
  list(APPEND sources device_test.cpp machines_test.cpp streams_test.cpp)
endif()
qw_add_test(api_tests SOURCES ${sources} LIBRARIES quarterwave)
qw_compile_together(api_tests)
target_compile_options(api_tests PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O0>)
if(QW_HAVE_CUDA)
  qw_add_test_run(api_tests.no_gpu api_tests FILTER Backends.*:Buffers.*:DirectPath.* ENVIRONMENT QW_TEST_GPU=none)
endif()

# The public headers as a user compiles them: strict C++17, with no CUDA header in reach.
add_executable(api_cxx17 cxx17.cpp released_layouts.cpp)
set_target_properties(api_cxx17 PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_compile_options(api_cxx17 PRIVATE -O0 -Wpedantic -Wconversion)
qw_warnings(api_cxx17)
target_link_libraries(api_cxx17 PRIVATE quarterwave)
add_test(NAME api_cxx17 COMMAND api_cxx17)
set_tests_properties(api_cxx17 PROPERTIES LABELS quick)

if(QW_HAVE_CUDA)
  target_sources(api_tests PRIVATE thrust_calls.cu)
  set_source_files_properties(thrust_calls.cu PROPERTIES COMPILE_OPTIONS --default-stream=per-thread)
  set_target_properties(api_tests PROPERTIES CUDA_ARCHITECTURES 75-virtual)

  add_library(qw_test_profiler MODULE profiler.cpp)
  qw_test_options(qw_test_profiler)
  target_link_libraries(qw_test_profiler PRIVATE CUDA::toolkit)
  qw_add_test_run(api_tests.profiler api_tests FILTER Device.APlanCanBeDestroyedWithWorkInFlight
    ENVIRONMENT NVTX_INJECTION64_PATH=$<TARGET_FILE:qw_test_profiler>)
  set_tests_properties(api_tests.profiler PROPERTIES
    PASS_REGULAR_EXPRESSION "domain Quarterwave\nbegin plan\nend\nbegin transform\nend\n")
endif()

add_test(NAME api.kernel_version
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/kernel_version.cmake)
set_tests_properties(api.kernel_version PROPERTIES LABELS quick)
