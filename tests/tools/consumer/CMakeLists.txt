# A user's project, which knows only the installed package.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES CXX)

find_package(quarterwave 0.1 REQUIRED)
add_executable(app ../../../examples/quick_start.cpp)
target_link_libraries(app PRIVATE quarterwave::quarterwave)
