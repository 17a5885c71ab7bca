# Installs the library, its headers and qw, with a CMake package and a pkg-config file. The result can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# A static library leaves its dependencies to whoever links it.
set(qw_private_libraries -pthread -ldl)
if(QW_HAVE_CUDA)
  string(TOLOWER "${CMAKE_CUDA_RUNTIME_LIBRARY}" qw_runtime_kind)
  string(REPLACE "_shared" "" qw_runtime cudart_${qw_runtime_kind})
  list(APPEND qw_private_libraries -L${CUDAToolkit_LIBRARY_DIR} -l${qw_runtime} -lrt)
endif()
list(JOIN qw_private_libraries " " qw_private_libraries)
if(NOT BUILD_SHARED_LIBS)
  target_link_libraries(quarterwave INTERFACE
    "$<INSTALL_INTERFACE:hwy::hwy;Threads::Threads;${CMAKE_DL_LIBS}>"
    "$<INSTALL_INTERFACE:$<$<BOOL:${QW_HAVE_CUDA}>:CUDA::${qw_runtime}>>")
endif()

if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set_target_properties(quarterwave PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)  # for a shared CUDA runtime
endif()
install(TARGETS quarterwave EXPORT quarterwave INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/quarterwave TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)

if(QW_TOOLS)
  file(RELATIVE_PATH qw_bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_property(TARGET qw APPEND PROPERTY INSTALL_RPATH $ORIGIN/${qw_bin_to_lib})
  install(TARGETS qw)
endif()

set(qw_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/quarterwave)
configure_file(${CMAKE_CURRENT_LIST_DIR}/quarterwave-config.cmake.in package/quarterwave-config.cmake @ONLY)
write_basic_package_version_file(package/quarterwave-config-version.cmake COMPATIBILITY SameMinorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${qw_package_dir})
install(EXPORT quarterwave NAMESPACE quarterwave:: FILE quarterwave-targets.cmake DESTINATION ${qw_package_dir})

file(RELATIVE_PATH qw_lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/quarterwave.pc.in quarterwave.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/quarterwave.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
