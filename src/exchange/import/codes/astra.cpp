// ASTRA's rows are x, y, z (m), p_x, p_y, p_z (eV/c), a clock (ns), the charge (nC), the kind of
// particle and a status. The first is the reference particle; z, p_z and the clock of the others
// are counted from its own.

#include "coordinates.hpp"
#include "exchange/import/beam_checks.hpp"
#include "exchange/import/particle_kinds.hpp"
#include "input/deck/beam_format.hpp"
#include "input/deck/limits.hpp"
#include "input/tables/table.hpp"
#include "input/tables/unused_columns.hpp"
#include "input/text/text.hpp"

#include <aqwake/error.hpp>

#include <algorithm>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

enum Column : std::size_t { x, y, z, px, py, pz, clock, charge, kind, status };

/// Lower ones are lost, not yet emitted, or passive, and ASTRA leaves them out of its statistics.
constexpr double least_status = 2;

ParticleKind kind_of(const input::Table& table, std::size_t row, const BeamFileOptions& options) {
  const double index = table.numbers(kind)[row];
  if (index == 1 || index == 2 || index == 3)
    return *particle_named(index == 1 ? "electron" : index == 2 ? "positron" : "proton");
  if (!options.particle_given)
    throw InputError(table.where(row) + ": ASTRA's particles of a kind above 3 are ions that the " +
                     "file does not describe. Give particle_charge and particle_mass.");
  return {"", options.charge, options.mass};
}

} // namespace

BeamData read_astra_beam(const fs::path& path, const BeamFileOptions& options) {
  const auto text =
      input::decode_text(input::read_bytes(path, input::limits::table_bytes), path.string());
  const auto table = input::Table::from_string(input::with_exponent_marks(text), path.string());
  if (!input::has_astra_columns(table))
    throw InputError(path.string() + " is not an ASTRA distribution, whose rows have ten numbers " +
                     "and end in two whole ones. Remove file_format, or correct the file.");
  check_particle_count(path, table.rows(), options.max_particles);
  const auto absolute = [&](Column column, std::size_t row) {
    return table.numbers(column)[row] + (row > 0 ? table.numbers(column)[0] : 0);
  };
  const auto relative = [&](Column column, std::size_t row) {
    return row > 0 ? table.numbers(column)[row] : 0;
  };
  constexpr double ev_per_c = constants::elementary_charge / constants::speed_of_light;

  BeamData beam;
  std::vector<double> delays;
  std::size_t left_out = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    // Converters add a reference particle of no charge.
    if (row == 0 && table.numbers(charge)[0] == 0 && input::span_of(table.numbers(charge)) > 0)
      continue;
    if (table.numbers(status)[row] < least_status) {
      ++left_out;
      continue;
    }
    const ParticleKind particle = kind_of(table, row, options);
    beam.x.push_back(table.numbers(x)[row]);
    beam.y.push_back(table.numbers(y)[row]);
    beam.z.push_back(relative(z, row));
    delays.push_back(1e-9 * relative(clock, row));
    beam.px.push_back(table.numbers(px)[row] * ev_per_c);
    beam.py.push_back(table.numbers(py)[row] * ev_per_c);
    beam.pz.push_back(absolute(pz, row) * ev_per_c);
    beam.weighting.push_back(std::abs(1e-9 * table.numbers(charge)[row] / particle.charge));
    beam.charge.push_back(particle.charge);
    beam.mass.push_back(particle.mass);
    beam.id.push_back(row);
  }
  if (beam.size() == 0)
    throw InputError(path.string() +
                     ": by their ASTRA status, all particles are lost, passive or " +
                     "still in the cathode. Choose a distribution from further down the line.");
  if (left_out > 0)
    beam.warnings.push_back(std::to_string(left_out) + " particles are left out, which by their " +
                            "status are lost, passive or still in the cathode");
  const double reference = absolute(pz, 0) * ev_per_c;
  if (beam.size() > 1 && reference > 0 &&
      std::all_of(beam.pz.begin() + 1, beam.pz.end(),
                  [&](double p) { return p > 1.5 * reference; }))
    beam.warnings.emplace_back("all its momenta are far above that in the first row, to which "
                               "ASTRA adds them; check that they are counted from it");
  // ASTRA's own files are of one instant, and the clock only tells when each particle was emitted.
  // Those of converters may be of one plane.
  if (input::span_of(beam.z) == 0)
    for (std::size_t i = 0; i < beam.size(); ++i)
      beam.z[i] -= constants::speed_of_light * delays[i];
  beam.co_moving = true;
  beam.z_offset = absolute(z, 0) - constants::speed_of_light * 1e-9 * absolute(clock, 0);
  doubt_zero_charge(beam);
  finish_beam(path, beam, options.max_particles);
  return beam;
}

} // namespace aqwake::io
