qw_add_part(qw_runtime devices.cpp loaded.cpp offload.cpp residence.cpp scopes.cpp)
target_include_directories(qw_runtime SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
