qw_add_part(qw_plan batch.cpp describe.cpp factoring.cpp filter_planner.cpp fold_placement.cpp function_planner.cpp
  intermediates.cpp line_method.cpp long_line.cpp pass_builder.cpp planner.cpp real_bins.cpp schedule.cpp
  tile_size.cpp)
