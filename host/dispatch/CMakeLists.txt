target_sources(qw_api PRIVATE backend_choice.cpp description.cpp executor.cpp host_memory.cpp locate.cpp plan_cache.cpp
  program_cache.cpp table_bytes.cpp)
if(NOT QW_HAVE_CUDA)
  target_sources(qw_api PRIVATE no_device.cpp)
endif()
