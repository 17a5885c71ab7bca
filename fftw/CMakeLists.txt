qw_add_companion(fftw entry_points.cpp plan.cpp)
target_compile_definitions(qw_fftw_objects PRIVATE QW_VERSION="${PROJECT_VERSION}")
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  # One of our functions that calls another must get ours, in a process that has FFTW too.
  target_link_options(quarterwave_fftw PRIVATE LINKER:-Bsymbolic-functions)
endif()
target_include_directories(quarterwave_fftw INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/quarterwave/fftw>)
