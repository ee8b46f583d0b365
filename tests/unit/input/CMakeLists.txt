aqwake_add_tests(input SOURCES deck.cpp density.cpp density_map.cpp lcode.cpp table.cpp units.cpp
  LINK aqwake_input aqwake_physics)
