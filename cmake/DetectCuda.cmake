# Finds nvcc, and chooses the GPU architectures to build for.

include(CheckLanguage)

# Sets CMAKE_CUDA_COMPILER if there is a working nvcc. Toolkit installers do not put it on the PATH.
function(qw_find_nvcc)
  if(CMAKE_CUDA_COMPILER)
    return()
  endif()
  unset(CMAKE_CUDA_COMPILER CACHE)  # look again: a toolkit may have been installed since
  if(NOT DEFINED ENV{CUDACXX})
    file(GLOB versioned /usr/local/cuda-*)
    list(SORT versioned COMPARE NATURAL ORDER DESCENDING)
    find_program(qw_nvcc nvcc NO_CACHE PATH_SUFFIXES bin HINTS ${CUDAToolkit_ROOT}
                 PATHS ENV CUDA_HOME ENV CUDA_PATH /usr/local/cuda /opt/cuda ${versioned})
    if(NOT qw_nvcc)
      return()
    endif()
    set(ENV{CUDACXX} ${qw_nvcc})
  endif()
  check_language(CUDA)
  if(NOT CMAKE_CUDA_COMPILER)
    message(WARNING "Quarterwave: $ENV{CUDACXX} cannot compile a test program")
  endif()
endfunction()

# Machine code and PTX for this machine's GPUs. Without one that nvcc knows, PTX that any driver can compile.
function(qw_default_architectures result)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                  OUTPUT_VARIABLE present ERROR_QUIET TIMEOUT 30)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-arch OUTPUT_VARIABLE known ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+\\.[0-9]" present "${present}")
  string(REPLACE "." "" present "${present}")
  list(REMOVE_DUPLICATES present)
  set(architectures)
  foreach(architecture IN LISTS present)
    if(known MATCHES "compute_${architecture}\n")
      list(APPEND architectures ${architecture})
    endif()
  endforeach()
  if(NOT architectures)
    set(architectures 75-virtual)
  endif()
  set(${result} ${architectures} PARENT_SCOPE)
endfunction()
