#include "checks.hpp"
#include "input/deck/beam_format.hpp"
#include "input/tables/profile.hpp"
#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

void check_energy(const BeamConfig& beam, const std::string& table, const Config& config) {
  if (!beam.gamma && !beam.energy && !beam.kinetic_energy && !beam.momentum) {
    throw config.error(table,
                       "the beam has no energy; give gamma, energy, kinetic_energy or momentum");
  }
  if (beam.energy && beam.lorentz_factor() <= 1) {
    const double rest = beam.mass_of_particle() * std::pow(constants::speed_of_light, 2);
    throw config.error(
        table + ".energy",
        fmt::format(
            "the total energy must exceed the rest energy of {}; did you mean kinetic_energy?",
            describe_quantity(rest, Dimension::energy)));
  }
  if (!(beam.lorentz_factor() < 1e30))
    throw config.error(table, "the energy is too large; check its exponent and unit");
}

void complete_current(BeamConfig& beam, const std::string& table, Config& config) {
  if (beam.profile == BeamProfile::table) {
    const auto key = table + (beam.current_file.empty() ? ".current_profile" : ".current_file");
    if (!beam.current_file.empty()) {
      beam.current_profile = read_profile(beam.current_file, ProfileKind::current, key, config,
                                          config.plasma.reference_density);
    }
    const auto& points = beam.current_profile;
    const auto carries = [](const Point& a, const Point& b) {
      return b.position > a.position && a.value + b.value > 0;
    };
    if (std::adjacent_find(points.begin(), points.end(), carries) == points.end()) {
      throw config.error(key, "the profile carries no charge; give current_profile or current_file "
                              "with at least two points");
    }
    return;
  }
  if (!beam.charge && !beam.peak_current)
    throw config.error(table, "the beam has no charge; give charge or peak_current");
  if (!beam.xi)
    throw config.error(
        table, "the beam has no position; give xi, which is negative behind the window's front");
  if (beam.profile == BeamProfile::gaussian) {
    if (!beam.sigma_xi)
      throw config.error(table, "the beam has no length; give sigma_xi");
    return;
  }
  if (!beam.length)
    throw config.error(table, "the beam has no length; give length, from end to end");
  const bool flat = beam.profile == BeamProfile::flat_top;
  if (!beam.rise)
    beam.rise = flat ? 0 : *beam.length;
  if (*beam.rise > *beam.length / (flat ? 2 : 1)) {
    throw config.error(table + ".rise",
                       flat ? "the two edges do not fit; it can be at most half of length"
                            : "it can be at most length");
  }
}

void complete_optics(BeamConfig& beam, const std::string& table, Config& config) {
  if (!beam.sigma_x && !beam.beta_x)
    throw config.error(table, "the beam has no size; give sigma_x, or beta_x and an emittance");
  if (!beam.sigma_y && !beam.beta_y) {
    beam.sigma_y = beam.sigma_x;
    beam.beta_y = beam.beta_x;
  }
  if (!config.origins.given(table + ".emittance_y"))
    beam.emittance_y = beam.emittance;
  if (!beam.alpha_y)
    beam.alpha_y = beam.alpha_x;
  if (beam.beta_x && beam.emittance == 0) {
    throw config.error(
        table + ".beta_x",
        "with no emittance a beta gives a beam of no size; give emittance, or sigma_x");
  }
  if (beam.beta_y && beam.emittance_y == 0) {
    throw config.error(
        table + ".beta_y",
        "with no emittance a beta gives a beam of no size; give emittance_y, or sigma_y");
  }
  if (beam.alpha_x.value_or(0) != 0 && beam.emittance == 0) {
    config.warn(table + ".alpha_x", "it has no effect on a beam of no emittance");
  }
}

void complete_file(BeamConfig& beam, const std::string& table, const Config& config) {
  if (!config.origins.given(table + ".file_format"))
    beam.file_format = format_by_content(beam.file).value_or(beam.file_format);
  const auto format = beam.file_format;
  if (!beam.file_species.empty() && format != BeamFormat::openpmd) {
    throw config.error(
        table + ".file_species",
        "it is for file_format = \"openpmd\", which this file is not; remove the key");
  }
  if (beam.file_iteration && format != BeamFormat::openpmd && format != BeamFormat::sdds &&
      format != BeamFormat::gpt) {
    throw config.error(
        table + ".file_iteration",
        "it is for file_format = \"openpmd\", \"sdds\" or \"gpt\", and this file holds "
        "only one bunch; remove the key");
  }
  if (beam.charge == 0.0) {
    throw config.error(table + ".charge", "a file's beam cannot be rescaled to nothing; use test = "
                                          "true for a beam that drives no wake");
  }
}

} // namespace

void complete_beam(BeamConfig& beam, Config& config) {
  const std::string table = "beam." + beam.name;
  if (beam.particle_charge == 0.0) {
    throw config.error(table + ".particle_charge",
                       "it must not be zero; use test = true for a beam that drives no wake");
  }
  if (beam.file.empty()) {
    check_energy(beam, table, config);
    complete_current(beam, table, config);
    complete_optics(beam, table, config);
  } else {
    complete_file(beam, table, config);
  }
  if (beam.xi_min && beam.xi_max && *beam.xi_min >= *beam.xi_max) {
    throw config.error(table + ".xi_min", "it must be less than xi_max, or the cuts leave nothing; "
                                          "xi is negative behind the window's front");
  }
  if (beam.energy_min && beam.energy_max && *beam.energy_min >= *beam.energy_max) {
    throw config.error(table + ".energy_min",
                       "it must be less than energy_max, or the cuts leave nothing");
  }
  if (beam.start && *beam.start > config.propagation.end) {
    config.warn(table + ".start", "it is after propagation.end, so the beam is never injected");
  }
  if (beam.end && *beam.end <= std::max(beam.start.value_or(config.propagation.start),
                                        config.propagation.start))
    throw config.error(
        table + ".end",
        "it must be after the beam's start; remove it to keep the beam to the end of the run");
  if (beam.rigid && beam.test)
    config.warn(table + ".test", "a rigid test beam neither drives nor feels the wake");
  if (beam.depth && !uniform_in_y(config.model.geometry)) {
    config.warn(table + ".depth",
                "it has no effect in " + std::string(name_of(config.model.geometry)) + " geometry");
  }
}

} // namespace aqwake::input
