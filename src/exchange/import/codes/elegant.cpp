// elegant's particles cross one plane. The columns are x, y, the slopes xp, yp, the time of arrival
// t, and the total momentum p in units of mc. All particles stand for the same charge.

#include "coordinates.hpp"
#include "exchange/import/beam_checks.hpp"
#include "exchange/import/containers/sdds.hpp"
#include "input/text/units.hpp"
#include "io/import/openpmd_series.hpp"

#include <aqwake/error.hpp>

namespace aqwake::io {
namespace fs = std::filesystem;
using constants::speed_of_light;
using input::Dimension;
namespace {

std::vector<double> in_si(const fs::path& path, const std::string& name, SddsValues field,
                          Dimension dimension) {
  if (field.unit.empty())
    return std::move(field.values);
  const auto unit = input::find_unit(field.unit, dimension);
  if (!unit)
    throw InputError(path.string() + ": " + name + " is in \"" + field.unit +
                     "\", which is no unit of " + std::string(input::dimension_name(dimension)) +
                     ". Correct the header.");
  const double factor = unit->to_si(1);
  for (double& value : field.values)
    value *= factor;
  return std::move(field.values);
}

void require_columns(const fs::path& path, const SddsPage& page) {
  std::vector<std::string> missing, present;
  for (const char* name : {"x", "xp", "y", "yp", "t", "p"})
    if (page.columns.count(name) == 0)
      missing.emplace_back(name);
  if (missing.empty())
    return;
  for (const auto& column : page.columns)
    present.push_back(column.first);
  throw InputError(path.string() + " is an SDDS file without elegant's particle columns " +
                   listing(missing) + "; it has " + listing(present) +
                   ". Choose the file that `output` of &run_setup names, or that of a WATCH "
                   "element with mode=coordinates.");
}

} // namespace

BeamData read_elegant_beam(const fs::path& path, const BeamFileOptions& options) {
  SddsPage page = read_sdds_page(path, options.iteration);
  require_columns(path, page);
  check_particle_count(path, page.rows, options.max_particles);
  const auto column = [&](const char* name, Dimension dimension) {
    return in_si(path, name, std::move(page.columns[name]), dimension);
  };
  const auto parameter = [&](const char* name, Dimension dimension, double otherwise) {
    const auto found = page.parameters.find(name);
    return found == page.parameters.end() ? otherwise
                                          : in_si(path, name, found->second, dimension).front();
  };

  BeamData beam;
  beam.iteration = options.iteration.value_or(page.pages);
  if (page.pages > 1 && !options.iteration)
    beam.warnings.push_back("it has " + std::to_string(page.pages) +
                            " pages, and only the last is read; choose one with file_iteration");
  beam.x = column("x", Dimension::length);
  beam.y = column("y", Dimension::length);
  set_arrival_times(beam, column("t", Dimension::time), parameter("s", Dimension::length, 0));
  beam.depth = parameter("Depth", Dimension::length, 0);

  // elegant writes the unit mc of electrons as m$be$nc, whatever the particle.
  const std::string p_unit = page.columns["p"].unit;
  const bool protons = p_unit == "m$bp$nc" && !options.particle_given;
  const double mass =
      parameter("ParticleMass", Dimension::mass, protons ? constants::proton_mass : options.mass);
  const double charge = parameter("ParticleCharge", Dimension::charge,
                                  protons ? constants::elementary_charge : options.charge);
  const bool in_mc = p_unit.empty() || p_unit == "mc" || p_unit.rfind("m$b", 0) == 0;
  const auto p = in_mc ? std::move(page.columns["p"].values) : column("p", Dimension::momentum);
  const auto xp = column("xp", Dimension::angle), yp = column("yp", Dimension::angle);
  for (std::size_t i = 0; i < page.rows; ++i) {
    const double pz = p[i] * (in_mc ? mass * speed_of_light : 1) / std::hypot(1, xp[i], yp[i]);
    beam.px.push_back(xp[i] * pz);
    beam.py.push_back(yp[i] * pz);
    beam.pz.push_back(pz);
  }

  const double total = parameter("Charge", Dimension::charge, 0);
  beam.charge_unknown = total == 0;
  beam.weighting.assign(page.rows,
                        total == 0 ? 1 : std::abs(total / charge) / static_cast<double>(page.rows));
  beam.set_particle(charge, mass);
  beam.id = whole_ids(page.columns["particleID"].values);
  finish_beam(path, beam, options.max_particles);
  return beam;
}

} // namespace aqwake::io
