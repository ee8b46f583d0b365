# Figures need cairo, FreeType and the DejaVu Sans font.
# Debian packages: libcairo2-dev libfreetype-dev fonts-dejavu-core pkg-config
find_package(PkgConfig REQUIRED)
pkg_check_modules(AQWAKE_CAIRO REQUIRED IMPORTED_TARGET GLOBAL cairo-ft cairo-png freetype2)

# The font is compiled in, since the nodes of a cluster often have none.
find_file(AQWAKE_FONT DejaVuSans.ttf DOC "The TrueType font of figures"
          PATH_SUFFIXES share/fonts/truetype/dejavu share/fonts/dejavu-sans-fonts share/fonts/dejavu
                        share/fonts/truetype share/fonts/TTF fonts)
if(NOT AQWAKE_FONT)
  message(FATAL_ERROR "DejaVuSans.ttf is missing. Install fonts-dejavu-core, or name a TrueType "
                      "font that has Greek letters with -DAQWAKE_FONT=FILE.")
endif()
set(font_source "${CMAKE_CURRENT_BINARY_DIR}/font.cpp")
file(SHA1 "${AQWAKE_FONT}" font_hash)
file(SHA1 "${CMAKE_CURRENT_SOURCE_DIR}/font.cpp.in" template_hash)
if(NOT EXISTS "${font_source}" OR NOT AQWAKE_EMBEDDED_FONT STREQUAL "${font_hash}${template_hash}")
  file(READ "${AQWAKE_FONT}" font_bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," font_bytes "${font_bytes}")
  configure_file(font.cpp.in "${font_source}" @ONLY)
  set(AQWAKE_EMBEDDED_FONT "${font_hash}${template_hash}" CACHE INTERNAL "")
endif()

aqwake_add_library(io
  SOURCES atomic_file.cpp posix_file.cpp csv_writer.cpp
          hdf5.cpp hdf5_attributes.cpp checkpoint_file.cpp
          openpmd_writer.cpp openpmd_mesh.cpp openpmd_species.cpp
          openpmd_series.cpp isolated_read.cpp beam_checks.cpp openpmd_beam.cpp lcode_beam.cpp
          laser_file.cpp
          figure.cpp figure_canvas.cpp figure_colours.cpp figure_scale.cpp figure_frame.cpp
          figure_lines.cpp figure_image.cpp "${font_source}"
  PRIVATE HDF5::HDF5 PkgConfig::AQWAKE_CAIRO)
