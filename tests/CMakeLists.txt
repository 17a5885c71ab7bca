include(support/AddTest.cmake)

if(QW_HAVE_CUDA)
  add_subdirectory(simulator)
endif()
add_subdirectory(support)
if(QW_HAVE_CUDA)
  add_subdirectory(counts)
endif()
