# host/arrays and host/dispatch add to this part, so that the whole way of a call is one translation unit.
qw_add_part(qw_api buffer.cpp checked_problem.cpp checked_transform.cpp classic.cpp classic_plan.cpp info.cpp
  plan_impl.cpp transform_plan.cpp)
set_source_files_properties(info.cpp PROPERTIES COMPILE_DEFINITIONS QW_VERSION="${PROJECT_VERSION}")
