add_subdirectory(support)

aqwake_add_folders(kernels unit/input unit/io unit/state unit/setup unit/solver unit/parallel
                   unit/diagnostics unit/run formats physics cli install)
