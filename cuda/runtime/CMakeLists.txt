qw_add_part(qw_runtime contexts.cpp device_programs.cpp devices.cpp host_data.cpp memory.cpp offload.cpp pool.cpp
  resources.cpp scopes.cpp transfer_channel.cpp)
target_include_directories(qw_runtime SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(qw_runtime PUBLIC ${CMAKE_DL_LIBS})  # for the driver, and NVTX loads the profiler's library
