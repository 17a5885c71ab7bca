if(QW_HAVE_CUDA)
  add_subdirectory(simulator)
endif()
