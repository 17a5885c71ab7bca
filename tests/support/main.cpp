#include <gtest/gtest.h>

#include <exception>
#include <iostream>

#include "tests/support/gpu.hpp"

int main(int argc, char** argv) {
  try {
    qw::test::choose_gpu(argv);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  testing::InitGoogleTest(&argc, argv);
  if (!GTEST_FLAG_GET(list_tests)) std::cout << "Running with " << qw::test::gpu_description() << ".\n";
  return RUN_ALL_TESTS();
}
