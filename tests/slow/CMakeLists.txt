qw_add_test_program(slow_tests SOURCES huge_array_test.cpp long_lines_test.cpp LIBRARIES qw_test_runner)
qw_compile_together(slow_tests)

qw_add_test_run(slow.huge_array slow_tests LABEL slow COST 60 FILTER "HugeArray.*")
qw_add_test_run(slow.long_lines.cpu slow_tests LABEL slow COST 60 FILTER "*/cpu")
qw_add_test_run(slow.properties.cpu transform_tests LABEL slow COST 60 FILTER "Properties.*/cpu*"
  ENVIRONMENT QW_TEST_EFFORT=3 QW_TEST_SEED=2)
set(memory_hungry slow.huge_array slow.long_lines.cpu)

if(QW_HAVE_CUDA)
  qw_add_test_run(slow.long_lines.cuda slow_tests LABEL slow COST 120 FILTER "*/cuda")
  qw_add_test_run(slow.properties.cuda transform_tests LABEL slow COST 40 FILTER "Properties.*/cuda"
    ENVIRONMENT QW_TEST_EFFORT=3 QW_TEST_SEED=2)
  qw_add_test_run(slow.thresholds.cuda transform_tests LABEL slow COST 100 FILTER "Thresholds.*/cuda"
    ENVIRONMENT QW_TEST_EFFORT=2)
  list(APPEND memory_hungry slow.long_lines.cuda)
endif()
set_tests_properties(${memory_hungry} PROPERTIES RESOURCE_LOCK memory)
