# Every symbol that LIBRARY exports is in namespace qw, and the public headers use its name.
cmake_minimum_required(VERSION 3.25)

execute_process(COMMAND ${NM} --dynamic --defined-only --demangle --format=just-symbols ${LIBRARY}
                OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE "[][]" "|" symbols "${symbols}")
string(REGEX MATCHALL "[^\n]+" symbols "${symbols}")
if(NOT symbols)
  message(FATAL_ERROR "${LIBRARY} exports nothing")
endif()

file(GLOB_RECURSE headers ${HEADERS}/*)
foreach(header IN LISTS headers)
  file(READ ${header} text)
  string(APPEND public "${text}")
endforeach()

foreach(symbol IN LISTS symbols)
  # What may stand before the name is a return type, or words such as "typeinfo for".
  if(NOT symbol MATCHES "^([^(]* )?qw::([A-Za-z0-9_:]+)")
    message(SEND_ERROR "exported, but not ours: ${symbol}")
    continue()
  endif()
  string(REGEX MATCHALL "[^:]+" names "${CMAKE_MATCH_2}")
  foreach(name IN LISTS names)
    if(NOT public MATCHES "[^A-Za-z0-9_]${name}[^A-Za-z0-9_]")
      message(SEND_ERROR "exported, but no public header has '${name}': ${symbol}")
    endif()
  endforeach()
endforeach()
