qw_add_companion(fftw entry_points.cpp plan.cpp)
target_compile_definitions(qw_fftw_objects PRIVATE QW_VERSION="${PROJECT_VERSION}")
target_include_directories(quarterwave_fftw INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/quarterwave/fftw>)
