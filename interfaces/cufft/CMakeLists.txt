# It needs cuFFT's headers, which a toolkit may lack, and not its library.
find_path(QW_CUFFT_INCLUDE_DIR cufftXt.h HINTS ${CUDAToolkit_INCLUDE_DIRS} DOC "Where cuFFT's headers are")
if(NOT QW_CUFFT_INCLUDE_DIR)
  message(STATUS "Quarterwave: the toolkit has no cufftXt.h; leaving out libquarterwave_cufft")
  return()
endif()

qw_add_companion(cufft entry_points.cpp errors.cpp layout.cpp plan.cpp unsupported.cpp)
target_include_directories(qw_cufft_objects SYSTEM PRIVATE ${QW_CUFFT_INCLUDE_DIR})
target_link_libraries(qw_cufft_objects PRIVATE CUDA::toolkit)
target_include_directories(quarterwave_cufft INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_include_directories(quarterwave_cufft SYSTEM INTERFACE
  "$<BUILD_INTERFACE:${QW_CUFFT_INCLUDE_DIR};${CUDAToolkit_INCLUDE_DIRS}>")
# A user's project has found the toolkit, or compiles with nvcc, which needs no path.
target_link_libraries(quarterwave_cufft INTERFACE $<INSTALL_INTERFACE:$<TARGET_NAME_IF_EXISTS:CUDA::toolkit>>)

if(NOT BUILD_SHARED_LIBS OR NOT CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  return()
endif()
target_link_options(quarterwave_cufft PRIVATE LINKER:-Bsymbolic-functions LINKER:--exclude-libs,ALL)

# A folder of cuFFT's names for our library, for programs that load it by name, which a preload does not catch.
if(QW_INSTALL)
  include(GNUInstallDirs)
  set(staged ${CMAKE_CURRENT_BINARY_DIR}/names)
  set(ours libquarterwave_cufft.so.${PROJECT_VERSION_MAJOR})
  file(MAKE_DIRECTORY ${staged})
  foreach(name IN ITEMS ${ours} libcufft.so libcufft.so.10 libcufft.so.11 libcufft.so.12)
    file(CREATE_LINK ../../${ours} ${staged}/${name} SYMBOLIC)
  endforeach()
  install(DIRECTORY ${staged}/ DESTINATION ${CMAKE_INSTALL_LIBDIR}/quarterwave/cufft)
endif()
