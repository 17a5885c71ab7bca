qw_add_part(qw_service job.cpp job_queue.cpp offload_plan.cpp pipeline.cpp service.cpp)
target_link_libraries(qw_service PUBLIC Threads::Threads)
