qw_add_part(qw_runtime devices.cpp lane.cpp loaded.cpp memory.cpp offload.cpp residence.cpp scopes.cpp)
target_include_directories(qw_runtime SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(qw_runtime PUBLIC ${CMAKE_DL_LIBS})  # NVTX loads the profiler's library
