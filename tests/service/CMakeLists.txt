set(sources jobs_test.cpp processes_test.cpp threads_test.cpp)
if(QW_HAVE_CUDA)
  list(APPEND sources faults_test.cpp pipeline_test.cpp)
endif()
qw_add_test(service_tests SOURCES ${sources} LIBRARIES quarterwave FILTER -Threads.*:Processes.* COST 10)
qw_compile_together(service_tests)
target_compile_options(service_tests PRIVATE -O0)

# The child of a fork cannot use its parent's GPU.
qw_add_test_run(service_tests.processes service_tests FILTER Processes.* ENVIRONMENT QW_TEST_GPU=none CUDA_VISIBLE_DEVICES=-1)

# What is run under ThreadSanitizer.
qw_add_test_run(service_tests.threads service_tests LABEL quick-threads FILTER Threads.*)
add_custom_target(qw_threaded_tests)
add_dependencies(qw_threaded_tests service_tests)
if(QW_HAVE_CUDA)
  qw_add_test_run(service_tests.no_gpu service_tests FILTER Jobs.* ENVIRONMENT QW_TEST_GPU=none)
  qw_add_test_run(qw_simulator_test.threads qw_simulator_test LABEL quick-threads FILTER Threads.*
    ENVIRONMENT LD_PRELOAD=$<TARGET_FILE:qw_simulator>)
  add_dependencies(qw_threaded_tests qw_simulator_test)
endif()

if(QW_HAVE_CUDA)
  add_executable(service_at_exit at_exit.cpp)
  qw_test_options(service_at_exit)
  target_link_libraries(service_at_exit PRIVATE quarterwave)
  add_dependencies(service_at_exit qw_simulator)
  add_test(NAME service_at_exit COMMAND service_at_exit)
  set_tests_properties(service_at_exit PROPERTIES LABELS quick ENVIRONMENT LD_PRELOAD=$<TARGET_FILE:qw_simulator>)
endif()
