aqwake_add_tests(formats
  SOURCES fixtures.cpp test_text_files.cpp test_checkpoint_file.cpp test_openpmd_writer.cpp
          test_openpmd_beam.cpp test_lcode_beam.cpp test_laser_file.cpp test_figure.cpp
          test_tracker_beams.cpp
  LINK aqwake_exchange HDF5::HDF5)
set_property(TEST formats APPEND PROPERTY ENVIRONMENT
             "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp'")

add_executable(write_samples write_samples.cpp)
target_link_libraries(write_samples PRIVATE aqwake_io)
target_compile_options(write_samples PRIVATE -O0)
