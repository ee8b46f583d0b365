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
file(SHA1 "${CMAKE_CURRENT_SOURCE_DIR}/plot/font.cpp.in" template_hash)
if(NOT EXISTS "${font_source}" OR NOT AQWAKE_EMBEDDED_FONT STREQUAL "${font_hash}${template_hash}")
  file(READ "${AQWAKE_FONT}" font_bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," font_bytes "${font_bytes}")
  configure_file(plot/font.cpp.in "${font_source}" @ONLY)
  set(AQWAKE_EMBEDDED_FONT "${font_hash}${template_hash}" CACHE INTERNAL "")
endif()

aqwake_add_library(io
  SOURCES
    files/atomic_file.cpp
    files/csv_writer.cpp
    files/isolated_read.cpp
    files/posix_file.cpp
    hdf5/checkpoint_file.cpp
    hdf5/hdf5.cpp
    hdf5/hdf5_attributes.cpp
    hdf5/hdf5_lzf.cpp
    hdf5/unreadable.cpp
    import/density_file.cpp
    import/laser_file.cpp
    import/mesh_axes.cpp
    import/openpmd_series.cpp
    import/other_formats.cpp
    openpmd/laser_writer.cpp
    openpmd/openpmd_mesh.cpp
    openpmd/openpmd_species.cpp
    openpmd/openpmd_writer.cpp
    plot/figure.cpp
    plot/figure_canvas.cpp
    plot/figure_colours.cpp
    plot/figure_frame.cpp
    plot/figure_image.cpp
    plot/figure_lines.cpp
    plot/figure_scale.cpp
    "${font_source}"
  PUBLIC aqwake_common aqwake_kernels
  PRIVATE HDF5::HDF5 PkgConfig::AQWAKE_ARCHIVES PkgConfig::AQWAKE_CAIRO)
