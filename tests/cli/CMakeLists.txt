aqwake_add_tests(library SOURCES test_library.cpp LINK aqwake_run)
