# Puts the parts together: the library itself, and a static one with its internals open, for tests.

get_property(qw_parts GLOBAL PROPERTY QW_PARTS)

add_library(quarterwave)
add_library(quarterwave::quarterwave ALIAS quarterwave)
target_link_libraries(quarterwave PRIVATE "$<BUILD_INTERFACE:${qw_parts}>")
target_include_directories(quarterwave PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(quarterwave PUBLIC cxx_std_17)
set_target_properties(quarterwave PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_link_options(quarterwave PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map")
  set_property(TARGET quarterwave APPEND PROPERTY LINK_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/exports.map)
endif()

add_library(qw_internals STATIC EXCLUDE_FROM_ALL)
target_link_libraries(qw_internals PUBLIC ${qw_parts})
