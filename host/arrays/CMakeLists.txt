target_sources(qw_api PRIVATE call.cpp footprint.cpp)
