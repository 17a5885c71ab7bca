# Each use of <quarterwave/fused.cuh> compiles the whole transform kernel again, so these are slow tests, and share
# a few uses among all their cases.
qw_add_test(fused SOURCES blocks.cu block_test.cpp filter_calls.cu fused_test.cpp plan_calls.cu
  LIBRARIES qw_test_runner qw_counts LABEL slow COST 60)
set_target_properties(fused PROPERTIES OUTPUT_NAME fused_tests UNITY_BUILD ON CUDA_ARCHITECTURES 75-virtual)
set_source_files_properties(blocks.cu filter_calls.cu plan_calls.cu PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
