#include "beam_table.hpp"
#include "file_beam.hpp"
#include "input/deck/beam_format.hpp"
#include "io/import/other_formats.hpp"

namespace aqwake::setup {
namespace {

using input::BeamFormat;

io::BeamData read_in_format(const input::BeamConfig& beam, std::optional<double> density,
                            std::size_t max_particles) {
  const io::BeamFileOptions options{beam.file_species,
                                    beam.file_iteration,
                                    density.value_or(0),
                                    max_particles,
                                    beam.charge_of_particle(),
                                    beam.mass_of_particle(),
                                    beam.particle_mass || beam.species != input::Species::electron,
                                    beam.name};
  const io::LcodeBeamOptions lcode{density.value_or(0), beam.file_dxi.value_or(0),
                                   static_cast<std::uint64_t>(*beam.seed), max_particles,
                                   beam.file_format == BeamFormat::lcode_plane};
  switch (beam.file_format) {
  case BeamFormat::openpmd:
    return io::read_openpmd_beam(beam.file, options);
  case BeamFormat::sdds:
    return io::read_elegant_beam(beam.file, options);
  case BeamFormat::astra:
    return io::read_astra_beam(beam.file, options);
  case BeamFormat::gpt:
    return io::read_gpt_beam(beam.file, options);
  case BeamFormat::npz:
    return io::read_npz_beam(beam.file, options, lcode);
  case BeamFormat::lcode:
  case BeamFormat::lcode_plane:
    return input::format_by_content(beam.file) == BeamFormat::npz
               ? io::read_npz_beam(beam.file, options, lcode)
               : io::read_lcode_beam(beam.file, lcode);
  case BeamFormat::table:
    break;
  }
  return read_beam_table(input::Table::from_file(beam.file), beam, density);
}

} // namespace

io::BeamData read_beam_file(const BeamSource& source, const input::Config& config,
                            std::size_t max_particles) {
  const input::BeamConfig& beam = source.config;
  const auto density = beam.file_density ? beam.file_density : config.plasma.reference_density;
  const bool lcode =
      beam.file_format == BeamFormat::lcode || beam.file_format == BeamFormat::lcode_plane;
  std::string key = "file";
  std::string refusal;
  if (lcode && !(density && beam.file_dxi)) {
    key = density ? "file_dxi" : "file_density";
    refusal = "an LCODE beam file is in the units of the run that made it; give that run's plasma "
              "density as file_density and its xi-step as file_dxi";
  } else {
    try {
      return read_in_format(beam, density, max_particles);
    } catch (const InputError& error) {
      refusal = error.what();
    }
  }
  // What a reader says of a file that is not in its format would mislead.
  if (const std::string other = io::describe_other_format(beam.file); !other.empty()) {
    throw config.error(source.key("file"), beam.file.string() + ' ' + other);
  }
  throw config.error(source.key(key), refusal);
}

} // namespace aqwake::setup
