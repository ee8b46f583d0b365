aqwake_add_tests(setup
  SOURCES decks.cpp test_beam_files.cpp test_beams.cpp test_envelopes.cpp test_gas.cpp
          test_lasers.cpp test_schedule.cpp test_setup.cpp
  LINK aqwake_setup aqwake_io aqwake_physics)
