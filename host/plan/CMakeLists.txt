qw_add_part(qw_plan batch.cpp describe.cpp factoring.cpp line_method.cpp long_line.cpp placement.cpp planner.cpp tile_size.cpp)
