aqwake_add_library(common)
