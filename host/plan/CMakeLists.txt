qw_add_part(qw_plan line_method.cpp)
