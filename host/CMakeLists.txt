add_subdirectory(math)
add_subdirectory(plan)
