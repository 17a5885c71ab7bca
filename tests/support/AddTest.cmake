# How test programs are built and handed to CTest.

# qw_test_options(<target>): compiles a target as test code. Tests spend longer in the compiler than they
# would save at a higher optimisation level.
function(qw_test_options target)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 20 CXX_EXTENSIONS OFF CUDA_STANDARD 17)
  target_compile_options(${target} PRIVATE "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<NOT:$<CONFIG:Debug>>>:-O1>")
  qw_warnings(${target})
endfunction()

# qw_leave_unsanitized(<target>): for test code that would take minutes to compile and run with the checks. The
# library that it calls keeps them.
function(qw_leave_unsanitized target)
  if(QW_SANITIZE MATCHES "address")
    target_compile_options(${target} PRIVATE -fno-sanitize=all)
  endif()
endfunction()

# qw_add_test_run(<name> <program> [LABEL <label>] [FILTER <GoogleTest filter>] [SHARDS <count>]
#                 [COST <seconds>] [ENVIRONMENT <variable=value>...])
# The label is quick unless given. CTest starts the runs that cost most first.
function(qw_add_test_run name program)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "LABEL;FILTER;SHARDS;COST" "ENVIRONMENT")
  foreach(default IN ITEMS "LABEL;quick" "FILTER;*" "SHARDS;1" "COST;1")
    list(POP_FRONT default key)
    if(NOT DEFINED arg_${key})
      set(arg_${key} ${default})
    endif()
  endforeach()
  foreach(shard RANGE 1 ${arg_SHARDS})
    set(run ${name})
    set(environment ${arg_ENVIRONMENT})
    if(arg_SHARDS GREATER 1)
      set(run ${name}.${shard})
      math(EXPR index "${shard} - 1")
      list(APPEND environment GTEST_TOTAL_SHARDS=${arg_SHARDS} GTEST_SHARD_INDEX=${index})
    endif()
    add_test(NAME ${run} COMMAND ${program} --gtest_filter=${arg_FILTER})
    set_tests_properties(${run} PROPERTIES LABELS ${arg_LABEL} COST ${arg_COST} ENVIRONMENT "${environment}")
  endforeach()
endfunction()

# qw_add_test_program(<name> SOURCES <file>... [LIBRARIES <target>...])
# A GoogleTest program whose main finds a GPU or loads the simulator.
function(qw_add_test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  qw_test_options(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} qw_test_main)
endfunction()

# qw_add_test(<name> SOURCES <file>... [LIBRARIES <target>...] [the options of qw_add_test_run])
function(qw_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LABEL;FILTER;SHARDS;COST" "SOURCES;LIBRARIES;ENVIRONMENT")
  qw_add_test_program(${name} SOURCES ${arg_SOURCES} LIBRARIES ${arg_LIBRARIES})
  set(options "")
  foreach(key IN ITEMS LABEL FILTER SHARDS COST ENVIRONMENT)
    if(DEFINED arg_${key})
      list(APPEND options ${key} ${arg_${key}})
    endif()
  endforeach()
  qw_add_test_run(${name} ${name} ${options})
endfunction()

# qw_compile_together(<target>): compiles a target's sources as one, since most of a small test's compile time
# goes to GoogleTest's headers. A twin that is never built keeps each file in compile_commands.json.
function(qw_compile_together target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  get_target_property(sources ${target} SOURCES)
  get_target_property(libraries ${target} LINK_LIBRARIES)
  add_library(${target}_files OBJECT EXCLUDE_FROM_ALL ${sources})
  qw_test_options(${target}_files)
  target_link_libraries(${target}_files PRIVATE ${libraries})
endfunction()

# qw_add_pytest(<name> <file or directory> [ON_SIMULATOR] [<variable=value>...]): a slow test.
function(qw_add_pytest name path)
  cmake_parse_arguments(PARSE_ARGV 2 arg "ON_SIMULATOR" "" "")
  set(environment PYTHONDONTWRITEBYTECODE=1 ${arg_UNPARSED_ARGUMENTS})
  if(arg_ON_SIMULATOR)
    list(APPEND environment LD_PRELOAD=$<TARGET_FILE:qw_simulator>)
  endif()
  add_test(NAME ${name} COMMAND ${python} -m pytest -q -rs -p no:cacheprovider -o pythonpath=${PROJECT_SOURCE_DIR}
           --rootdir=${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${path})
  set_tests_properties(${name} PROPERTIES LABELS slow COST 30 ENVIRONMENT "${environment}")
endfunction()
