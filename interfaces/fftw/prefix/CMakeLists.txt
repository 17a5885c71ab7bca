# A prefix inside the installation that looks like one of FFTW's. No tool searches it unless it is told to.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(fftw_version 3.3.10)
set(staged ${CMAKE_CURRENT_BINARY_DIR}/fftw)
set(destination ${CMAKE_INSTALL_LIBDIR}/quarterwave/fftw)
set(ours libquarterwave_fftw.so.${PROJECT_VERSION_MAJOR})

# A program that is linked here records our own name, so that it cannot get FFTW later in silence.
file(MAKE_DIRECTORY ${staged}/lib)
file(CREATE_LINK ../../../${ours} ${staged}/lib/${ours} SYMBOLIC)

foreach(suffix IN ITEMS "" f)
  set(name fftw3${suffix})
  foreach(library IN ITEMS ${name} ${name}_threads ${name}_omp)
    file(CREATE_LINK ${ours} ${staged}/lib/lib${library}.so SYMBOLIC)
    file(CREATE_LINK ${ours} ${staged}/lib/lib${library}.so.3 SYMBOLIC)
  endforeach()
  configure_file(fftw3.pc.in ${staged}/lib/pkgconfig/${name}.pc @ONLY)
  set(package ${staged}/lib/cmake/${name}/FFTW3${suffix}Config)
  configure_file(FFTW3Config.cmake.in ${package}.cmake @ONLY)
  write_basic_package_version_file(${package}Version.cmake VERSION ${fftw_version} COMPATIBILITY AnyNewerVersion)

  # FFTW's MPI library needs the internals of FFTW's libfftw3.so.3, and would find ours under that name. So the
  # prefix has an empty library of its name, which makes the loader search us, then it, and then FFTW by its path.
  find_library(QW_SYSTEM_${name} lib${name}.so.3)
  find_library(QW_SYSTEM_${name}_mpi lib${name}_mpi.so.3)
  mark_as_advanced(QW_SYSTEM_${name} QW_SYSTEM_${name}_mpi)
  if(QW_SYSTEM_${name} AND QW_SYSTEM_${name}_mpi)
    set(target qw_${name}_mpi_filter)
    file(CONFIGURE OUTPUT empty.cpp CONTENT "")
    add_library(${target} MODULE ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}_mpi SUFFIX .so.3
                          LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} INSTALL_RPATH $ORIGIN)
    foreach(searched IN ITEMS ${ours} ${QW_SYSTEM_${name}_mpi} ${QW_SYSTEM_${name}})
      target_link_options(${target} PRIVATE LINKER:--auxiliary=${searched})
    endforeach()
    install(TARGETS ${target} DESTINATION ${destination}/lib)
    # The linker needs the same three.
    file(CONFIGURE OUTPUT ${staged}/lib/lib${name}_mpi.so
         CONTENT "INPUT(-l${name} \"${QW_SYSTEM_${name}_mpi}\" \"${QW_SYSTEM_${name}}\")\n")
  endif()
endforeach()

install(DIRECTORY ${staged}/ DESTINATION ${destination})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/quarterwave/fftw/ DESTINATION ${destination}/include)
