target_sources(qw_api PRIVATE executor.cpp host_memory.cpp plan_cache.cpp table_bytes.cpp)
if(NOT QW_HAVE_CUDA)
  target_sources(qw_api PRIVATE no_device.cpp)
endif()
