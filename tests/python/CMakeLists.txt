set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python)

qw_add_pytest(python.cpu . ${environment})
if(QW_HAVE_CUDA)
  qw_add_pytest(python.simulator device_test.py ON_SIMULATOR ${environment})
endif()
