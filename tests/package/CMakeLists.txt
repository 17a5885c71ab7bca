set(environment QW_BUILD=${PROJECT_BINARY_DIR} CXX=${CMAKE_CXX_COMPILER})
if(QW_HAVE_CUDA)
  list(APPEND environment CUDACXX=${CMAKE_CUDA_COMPILER} QW_SIMULATOR=$<TARGET_FILE:qw_simulator>)
endif()

foreach(way IN ITEMS installed subproject wheel)
  qw_add_pytest(package.${way} ${way}_test.py ${environment})
endforeach()
# These two build the library again.
set_tests_properties(package.subproject package.wheel PROPERTIES PROCESSORS 2 COST 200)
