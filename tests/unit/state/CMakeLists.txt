aqwake_add_tests(state SOURCES test_state.cpp LINK aqwake_state)
