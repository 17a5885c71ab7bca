# The simulated GPU, a library to preload. docs/simulator.md is its manual.

include(CheckCXXSourceRuns)
find_path(QW_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(QW_ZSTD_LIBRARY zstd REQUIRED)
find_package(Threads REQUIRED)

# A weak definition for each name that the CUDA libraries export, so that a call which is not simulated
# fails by name instead of reaching the real library.
set(unknown_calls "extern \"C\" {\nint qw_simulator_unknown_call(const char* name);\n")
foreach(library IN ITEMS ${CUDA_cudart_LIBRARY} ${CUDA_cuda_driver_LIBRARY})
  if(NOT EXISTS "${library}")
    continue()
  endif()
  execute_process(COMMAND ${CMAKE_NM} -D --defined-only ${library} OUTPUT_VARIABLE symbols)
  string(REGEX MATCHALL " T (__cuda|cu)[A-Za-z0-9_]+" names "${symbols}")
  list(TRANSFORM names REPLACE " T (.+)" "[[gnu::weak]] int \\1() { return qw_simulator_unknown_call(__func__)@ }\n")
  list(JOIN names "" definitions)
  string(REPLACE "@" ";" definitions "${definitions}")
  string(APPEND unknown_calls "${definitions}")
endforeach()
file(CONFIGURE OUTPUT unknown_calls.cpp CONTENT "${unknown_calls}}\n")
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/unknown_calls.cpp PROPERTIES COMPILE_OPTIONS -O0)

set(engine_sources
  instructions/atomic.cpp
  instructions/bitwise.cpp
  instructions/collective.cpp
  instructions/compare.cpp
  instructions/convert.cpp
  instructions/floating.cpp
  instructions/integer.cpp
  instructions/load_store.cpp
  instructions/move.cpp
  instructions/system_call.cpp
  machine/access.cpp
  machine/grid.cpp
  machine/memory.cpp
  machine/races.cpp
  machine/traffic.cpp
  machine/warp.cpp
  machine/warp_runner.cpp
  ptx/allocate_registers.cpp
  ptx/builder.cpp
  ptx/decoder.cpp
  ptx/fatbin.cpp
  ptx/lexer.cpp
  ptx/module.cpp
  ptx/order_blocks.cpp
  ptx/statement.cpp)

set(runtime_sources
  api/control.cpp
  api/copy_calls.cpp
  api/device_calls.cpp
  api/graph_calls.cpp
  api/kernel_calls.cpp
  api/memory_calls.cpp
  api/per_thread_calls.cpp
  api/stream_calls.cpp
  failure.cpp
  runtime/allocator.cpp
  runtime/call.cpp
  runtime/capture.cpp
  runtime/devices.cpp
  runtime/kernels.cpp
  runtime/launch.cpp
  runtime/streams.cpp)

add_library(qw_simulator SHARED ${engine_sources} ${runtime_sources} ${CMAKE_CURRENT_BINARY_DIR}/unknown_calls.cpp)
qw_warnings(qw_simulator)
set_target_properties(qw_simulator PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  CXX_VISIBILITY_PRESET default
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_compile_features(qw_simulator PRIVATE cxx_std_20)
target_compile_definitions(qw_simulator PRIVATE QW_CUDART_SONAME="libcudart.so.${CUDAToolkit_VERSION_MAJOR}")
target_include_directories(qw_simulator PRIVATE .)
target_include_directories(qw_simulator SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS} ${QW_ZSTD_INCLUDE_DIR})
target_link_libraries(qw_simulator PRIVATE ${QW_ZSTD_LIBRARY} Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(qw_simulator PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-Bsymbolic LINKER:--no-undefined)

# Optimised in every build type, since the tests spend their time here. A register is read as whatever type
# an instruction names, and only an fma may be fused.
target_compile_options(qw_simulator PRIVATE
  -fno-strict-aliasing -ffp-contract=off -fno-math-errno -fno-trapping-math -fno-semantic-interposition)
set_source_files_properties(${engine_sources} PROPERTIES COMPILE_OPTIONS "-O2;-ftree-vectorize")
set_source_files_properties(${runtime_sources} PROPERTIES COMPILE_OPTIONS -O1)

# It is never installed, so it may use what the building machine has.
check_cxx_source_runs([[
  int main() {
    return !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2"));
  }]] QW_HOST_HAS_AVX2)
if(QW_HOST_HAS_AVX2)
  target_compile_options(qw_simulator PRIVATE -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
endif()
