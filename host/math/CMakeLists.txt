qw_add_part(qw_math chirp.cpp factors.cpp modular_tables.cpp roots.cpp)
