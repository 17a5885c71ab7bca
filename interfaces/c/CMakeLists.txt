qw_add_part(qw_c c_api.cpp)
set_source_files_properties(c_api.cpp PROPERTIES COMPILE_DEFINITIONS QW_VERSION="${PROJECT_VERSION}")
