find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(qw_python NB_SUPPRESS_WARNINGS NOMINSIZE src/core.cpp src/hermitian.cpp)
qw_compile_as_library(qw_python)
set_target_properties(qw_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD OFF)
target_compile_definitions(qw_python PRIVATE QW_VERSION="${PROJECT_VERSION}")
target_link_libraries(qw_python PRIVATE qw_internals)
find_package(hwy CONFIG QUIET)
if(TARGET hwy::hwy)
  get_target_property(highway_type hwy::hwy TYPE)
endif()
if(NOT highway_type STREQUAL "STATIC_LIBRARY")
  target_sources(qw_python PRIVATE src/highway.cpp)
endif()
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  # Another module may have its own CUDA runtime, or its own Highway.
  target_link_options(qw_python PRIVATE LINKER:--exclude-libs,ALL,-Bsymbolic,--as-needed)
endif()

# The package can be imported from the build too, where it has that build's CUDA runtime.
set(package ${CMAKE_CURRENT_BINARY_DIR}/quarterwave)
set_target_properties(qw_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/quarterwave CONFIGURE_DEPENDS quarterwave/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/quarterwave/${module} ${package}/${module} SYMBOLIC COPY_ON_ERROR)
endforeach()

install(TARGETS qw_python LIBRARY DESTINATION quarterwave COMPONENT python EXCLUDE_FROM_ALL)
