qw_add_companion(fftw entry_points.cpp plan.cpp)
target_compile_definitions(quarterwave_fftw PRIVATE QW_VERSION="${PROJECT_VERSION}")
target_include_directories(quarterwave_fftw INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/quarterwave/fftw>)
