add_executable(released_program api/program.cpp)
target_link_libraries(released_program PRIVATE aqwake_run)
