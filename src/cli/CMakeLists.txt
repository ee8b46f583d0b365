add_executable(aqwake_cli commands.cpp main.cpp signals.cpp waiting.cpp)
target_link_libraries(aqwake_cli PRIVATE aqwake_run CLI11::CLI11)
set_target_properties(aqwake_cli PROPERTIES OUTPUT_NAME aqwake)
# Nothing here takes time to run, and CLI11 takes long to optimise.
target_compile_options(aqwake_cli PRIVATE -O0)
