# The Fortran modules as quarterwave::fortran and quarterwave::fortran_mpi. A module file is tied to its compiler, so
# they are compiled in the project that uses them. The installed package includes this file too.

function(quarterwave_add_module name source library)
  if(TARGET quarterwave::${name})
    return()
  endif()
  set(modules ${CMAKE_CURRENT_BINARY_DIR}/quarterwave_modules)
  cmake_path(GET source PARENT_PATH folder)
  add_library(quarterwave_${name} STATIC EXCLUDE_FROM_ALL ${source})
  add_library(quarterwave::${name} ALIAS quarterwave_${name})
  set_target_properties(quarterwave_${name} PROPERTIES Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(quarterwave_${name} PRIVATE ${folder} INTERFACE ${modules})
  target_link_libraries(quarterwave_${name} PUBLIC ${ARGN} PRIVATE ${library})
endfunction()

function(quarterwave_add_modules folder with_mpi)
  quarterwave_add_module(fortran ${folder}/quarterwave.f90 quarterwave::quarterwave)
  if(with_mpi)
    quarterwave_add_module(fortran_mpi ${folder}/quarterwave_mpi.f90 quarterwave::mpi quarterwave::fortran)
  endif()
endfunction()
