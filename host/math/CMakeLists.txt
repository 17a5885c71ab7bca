qw_add_part(qw_math chirp.cpp factors.cpp roots.cpp)
