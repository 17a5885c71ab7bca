cmake_minimum_required(VERSION 3.25)
project(quarterwave VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Fourier, real, sine and cosine transforms for CUDA and the CPU")

option(BUILD_SHARED_LIBS "Build a shared library" ON)
option(QW_CUDA "Build the CUDA back end, if there is a toolkit" ON)
option(QW_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(QW_SLOW_TESTS "Also build the slow suites" OFF)
option(QW_TOOLS "Build the qw command and the examples" ${PROJECT_IS_TOP_LEVEL})
option(QW_BENCHMARKS "Build the benchmarks" OFF)
option(QW_WERROR "Treat warnings as errors" OFF)

include(cmake/Toolchain.cmake)

add_subdirectory(host)
if(QW_HAVE_CUDA)
  add_subdirectory(cuda)
endif()
include(cmake/Library.cmake)

if(QW_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  add_subdirectory(tests)
endif()
