# Installs the libraries, their headers and qw, with a CMake package and pkg-config files. The result can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# A static library leaves its dependencies to whoever links it, which may be a C program.
set(qw_private_libraries -lhwy)
if(QW_HAVE_CUDA)
  string(TOLOWER "${CMAKE_CUDA_RUNTIME_LIBRARY}" qw_runtime_kind)
  string(REPLACE "_shared" "" qw_runtime cudart_${qw_runtime_kind})
  list(APPEND qw_private_libraries -L${CUDAToolkit_LIBRARY_DIR} -l${qw_runtime} -lrt)
endif()
list(APPEND qw_private_libraries -lstdc++ -lm -lpthread -ldl)
list(JOIN qw_private_libraries " " qw_private_libraries)
if(NOT BUILD_SHARED_LIBS)
  target_link_libraries(quarterwave INTERFACE
    "$<INSTALL_INTERFACE:hwy::hwy;Threads::Threads;${CMAKE_DL_LIBS}>"
    "$<INSTALL_INTERFACE:$<$<BOOL:${QW_HAVE_CUDA}>:CUDA::${qw_runtime}>>")
endif()

file(RELATIVE_PATH qw_lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
get_property(qw_libraries GLOBAL PROPERTY QW_LIBRARIES)
foreach(library IN LISTS qw_libraries)
  set(includes "")
  set(requires "")
  if(library STREQUAL "quarterwave_fftw")
    set(includes /quarterwave/fftw)
  endif()
  if(library STREQUAL "quarterwave_mpi" OR (library MATCHES "fftw|cufft" AND NOT BUILD_SHARED_LIBS))
    set(requires quarterwave)
  endif()
  set(other_includes "")
  if(library STREQUAL "quarterwave_cufft")
    set(other_includes " -I${QW_CUFFT_INCLUDE_DIR}")
  endif()
  set_property(TARGET ${library} APPEND PROPERTY INSTALL_RPATH $ORIGIN)
  if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
    set_target_properties(${library} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)  # for a shared CUDA runtime
  endif()
  install(TARGETS ${library} EXPORT quarterwave INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}${includes})

  # With only a static library there, a plain `pkg-config --libs` must be enough.
  set(always "")
  if(NOT BUILD_SHARED_LIBS AND NOT requires)
    set(always " ${qw_private_libraries}")
  endif()
  configure_file(${CMAKE_CURRENT_LIST_DIR}/quarterwave.pc.in ${library}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/quarterwave TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/interfaces/fortran DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/quarterwave)
# fused.cuh and block.cuh are compiled from the kernels' own source.
foreach(directory IN ITEMS cuda/thread cuda/block cuda/device host/math)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/${directory}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/quarterwave/detail/${directory}
          FILES_MATCHING REGEX "\\.(cuh|hpp|inl)$")
endforeach()
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)

if(QW_TOOLS)
  file(RELATIVE_PATH qw_bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_property(TARGET qw APPEND PROPERTY INSTALL_RPATH $ORIGIN/${qw_bin_to_lib})
  install(TARGETS qw)
endif()

set(qw_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/quarterwave)
configure_file(${CMAKE_CURRENT_LIST_DIR}/quarterwave-config.cmake.in package/quarterwave-config.cmake @ONLY)
# A program that was written for one release works with every later one.
write_basic_package_version_file(package/quarterwave-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${qw_package_dir})
install(FILES ${CMAKE_CURRENT_LIST_DIR}/Fortran.cmake DESTINATION ${qw_package_dir})
install(EXPORT quarterwave NAMESPACE quarterwave:: FILE quarterwave-targets.cmake DESTINATION ${qw_package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_CONTACT "The Quarterwave project")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libs)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6, libstdc++6, libhwy1")
  include(CPack)
endif()
