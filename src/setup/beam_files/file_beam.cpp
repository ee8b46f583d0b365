#include "file_beam.hpp"

#include "selection.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

constexpr std::size_t max_kinds = 8;

/// Particles with one charge-to-mass ratio: they move alike, whatever each one's charge.
struct Kind {
  double charge = 0, mass = 0; ///< of its least charged particle
  double total = 0;
  std::vector<std::size_t> rows;
};

std::vector<Kind> sort_into_kinds(const BeamSource& pattern, const io::BeamData& data,
                                  const input::Config& config) {
  std::vector<Kind> kinds;
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (data.charge[i] == 0 || !(data.mass[i] > 0)) {
      continue;
    }
    const double ratio = data.charge[i] / data.mass[i];
    auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const Kind& k) {
      return std::abs(k.charge / k.mass - ratio) < 1e-4 * std::abs(ratio);
    });
    if (kind == kinds.end()) {
      if (kinds.size() == max_kinds) {
        throw config.error(pattern.key("file"),
                           "its particles have more than " + std::to_string(max_kinds) +
                               " charge-to-mass ratios; check the file's charge and mass records");
      }
      kind = kinds.insert(kinds.end(), {data.charge[i], data.mass[i], 0, {}});
    }
    if (std::abs(data.charge[i]) < std::abs(kind->charge)) {
      kind->charge = data.charge[i];
      kind->mass = data.mass[i];
    }
    kind->total += std::abs(data.charge[i]) * data.weighting[i];
    kind->rows.push_back(i);
  }
  kinds.erase(std::remove_if(kinds.begin(), kinds.end(), [](auto& k) { return !(k.total > 0); }),
              kinds.end());
  std::stable_sort(kinds.begin(), kinds.end(), [](auto& a, auto& b) { return a.total > b.total; });
  return kinds;
}

std::string unused_name(const std::string& name, const input::Config& config) {
  const bool taken = std::any_of(config.beams.begin(), config.beams.end(),
                                 [&](const auto& beam) { return beam.name == name; });
  return taken ? unused_name(name + "_", config) : name;
}

struct Placement {
  double x = 0, y = 0, z = 0; ///< the centroid in the file
  double shift = 0;           ///< from the file's z to ξ
};

Placement place(const input::BeamConfig& beam, const io::BeamData& data) {
  Placement sum;
  double total = 0;
  for (std::size_t i = 0; i < data.size(); ++i) {
    const double charge = std::abs(data.charge[i]) * data.weighting[i];
    total += charge;
    sum.x += charge * data.x[i];
    sum.y += charge * data.y[i];
    sum.z += charge * data.z[i];
  }
  const double shift =
      beam.xi ? *beam.xi - sum.z / total : data.xi(0) - data.z[0] + beam.xi_shift.value_or(0);
  return {sum.x / total, sum.y / total, sum.z / total, shift};
}

state::BeamParticle particle_of(const io::BeamData& data, std::size_t i,
                                const input::BeamConfig& beam, const Placement& placement,
                                Geometry geometry) {
  const double mc = data.mass[i] * constants::speed_of_light;
  const double from_centre = data.z[i] - placement.z;
  const double turn_x = uniform_in_y(geometry) ? 0 : placement.y - data.y[i];
  state::BeamParticle p;
  p.x = data.x[i] + beam.x + beam.tilt_x * from_centre;
  p.y = data.y[i] + beam.y + beam.tilt_y * from_centre;
  p.zeta = -(data.z[i] + placement.shift);
  p.pz = data.pz[i] / mc;
  p.px = data.px[i] / mc + p.pz * (beam.angle_x + beam.rotation * turn_x);
  p.py = data.py[i] / mc + p.pz * (beam.angle_y + beam.rotation * (data.x[i] - placement.x));
  p.gamma = std::sqrt(1 + p.px * p.px + p.py * p.py + p.pz * p.pz);
  p.weight = data.weighting[i];
  for (std::size_t axis = 0; axis < 3 && !data.spin[0].empty(); ++axis) {
    p.carried[axis] = static_cast<float>(data.spin[axis][i]);
  }
  return p;
}

} // namespace

std::vector<BeamSource> beams_from_data(const BeamSource& pattern, io::BeamData data,
                                        input::Config& config) {
  for (const std::string& warning : data.warnings) {
    config.warn(pattern.key("file"), warning);
  }
  for (const std::string& doubt : data.unit_doubts) {
    config.doubt_unit(pattern.key("file"), doubt);
  }
  if ((data.depth > 0 || data.flat) && !uniform_in_y(config.model.geometry)) {
    throw config.error(pattern.key("file"), "its beam is a slab from a planar run, with no extent "
                                            "in y; set model.geometry = \"planar\"");
  }
  if (data.flat && data.depth == 0 && !pattern.config.depth) {
    config.warn(pattern.key("file"),
                "it has no y, and does not say what extent in y its charge refers to; give " +
                    pattern.key("depth") + ", which is 1 m for most codes in two dimensions");
  }
  select_particles(pattern, data, config);
  const std::vector<Kind> kinds = sort_into_kinds(pattern, data, config);
  const Placement placement = place(pattern.config, data);
  const double light = constants::speed_of_light * data.time;
  if (!pattern.config.xi && !data.co_moving && light > 10 * std::abs(data.z_offset + placement.z)) {
    config.warn(
        pattern.key("file"),
        "its time puts the window's front at z = " + length_text(light) +
            ", far ahead of its particles, "
            "and xi is z less that. If its z already moves with the beam, place the beam with xi");
  }
  std::vector<BeamSource> sources;
  for (const Kind& kind : kinds) {
    BeamSource& source = sources.emplace_back(pattern);
    source.depth = data.depth;
    source.charge = kind.charge / constants::elementary_charge;
    source.mass = kind.mass / constants::electron_mass;
    const bool frozen = source.mass > io::frozen_mass * std::abs(source.charge);
    if (frozen) {
      config.warn(
          pattern.key("file"),
          "particles of " + number_text(source.mass) +
              " electron masses are taken as a "
              "frozen driver: a rigid beam with the electron's mass and their Lorentz factor");
      source.mass = 1;
      source.config.rigid = true;
    }
    if (sources.size() > 1) {
      source.name = unused_name(pattern.name + "_" + std::to_string(sources.size()), config);
      config.warn(pattern.key("file"), "it mixes kinds of particle; those of charge " +
                                           number_text(source.charge) + " e and " +
                                           number_text(source.mass) +
                                           " electron masses form the beam " + source.name);
    }
    source.particles.reserve(kind.rows.size());
    for (const std::size_t i : kind.rows) {
      source.particles.push_back(
          particle_of(data, i, pattern.config, placement, config.model.geometry));
      source.particles.back().weight *= data.charge[i] / kind.charge;
      source.ids.push_back(data.id.empty() ? i : data.id[i]);
    }
    outline_particles(source, config.model.geometry);
    if (!(source.gamma > 1) || !std::isfinite(source.gamma + source.sigma_xi +
                                              source.reach(config.model.geometry, 1, 1))) {
      throw config.error(pattern.key("file"), "its particles do not move forward in z, or their "
                                              "numbers are absurd; check the file's units");
    }
  }
  return sources;
}

} // namespace aqwake::setup
