#include "beams.hpp"
#include "generated_beam.hpp"
#include "rigid_current.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace aqwake::setup {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Smaller shares of a beam's charge, such as a Gaussian's far tails, are cut in silence.
constexpr double notable = 1e-3;
/// What describes a rigid beam, beside one pair in each layer.
constexpr std::int64_t rigid_particles = 4096;

/// Weights of what the deck's own cuts keep, and of the parts of it that the run cannot take.
struct Tally {
  double wanted = 0, off_window = 0, backward = 0, beyond_wall = 0;
  bool cut_by_energy = false;
};

/// The part of a generated beam that the deck's cuts keep.
std::array<double, 2> kept_range(const BeamSource& source) {
  return {std::max(source.current->tail(), source.config.xi_min.value_or(-infinity)),
          std::min(source.current->head(), source.config.xi_max.value_or(infinity))};
}

/// The part of that which lies in the window.
std::array<double, 2> range_in_window(const BeamSource& source, const state::Problem& problem) {
  const auto [tail, head] = kept_range(source);
  return {std::max(tail, -problem.grid.length() * problem.units.length), std::min(head, 0.0)};
}

double weight_in(const BeamSource& source, const std::array<double, 2>& range) {
  return std::max(source.current->charge_behind(range[1]) - source.current->charge_behind(range[0]),
                  0.0) /
         std::abs(source.config.charge_of_particle());
}

void choose_rigid_particles(BeamSource& source, input::Config& config,
                            const state::Problem& problem) {
  const auto range = range_in_window(source, problem);
  if (config.origins.given(source.key("particles")) || !(weight_in(source, range) > 0)) {
    return;
  }
  const double dxi = problem.grid.dzeta() * problem.units.length;
  source.config.particles = rigid_particles + 2 * std::llround((range[1] - range[0]) / dxi + 1);
  for (input::BeamConfig& beam : config.beams) {
    beam.particles = beam.name == source.name ? source.config.particles : beam.particles;
  }
}

/// Calls `take(particle, id)` with each particle that the run can take, in plasma units, and counts
/// the rest. A generated beam never exists as a whole.
template <class Take>
Tally for_each_particle(const BeamSource& source, const state::Beam& beam,
                        const state::Problem& problem, const Take& take) {
  const input::BeamConfig& keys = source.config;
  const double unit = problem.units.length;
  const state::Grid& grid = problem.grid;
  Tally tally;
  std::uint64_t seen = 0;
  std::int32_t taken = 0;
  const auto sift = [&](const ParticleBatch& batch) {
    for (state::BeamParticle p : batch) {
      const std::uint64_t id = source.current ? seen : source.ids[seen];
      ++seen;
      const double radius =
          uniform_in_y(grid.geometry()) ? std::abs(p.x) : std::sqrt(p.x * p.x + p.y * p.y);
      if (-p.zeta < keys.xi_min.value_or(-infinity) || -p.zeta > keys.xi_max.value_or(infinity) ||
          radius > keys.r_max.value_or(infinity)) {
        continue;
      }
      // A file's particles were cut as they were read.
      if (source.current &&
          !keys.keeps_energy(p.gamma * source.mass * constants::electron_rest_energy)) {
        tally.cut_by_energy = true;
        continue;
      }
      tally.wanted += p.weight;
      if (p.zeta < 0 || p.zeta > grid.length() * unit) {
        tally.off_window += p.weight;
      } else if (!(p.pz > 0)) {
        tally.backward += p.weight;
      } else {
        const bool in_drift = problem.steps[beam.start_step].in_drift;
        tally.beyond_wall += in_drift || grid.holds(p.x / unit, p.y / unit) ? 0 : p.weight;
        p.x /= unit;
        p.y /= unit;
        p.zeta = std::min(p.zeta / unit, grid.length());
        p.weight /= problem.units.particles * beam.depth;
        p.s = problem.steps[beam.start_step].s + problem.model.tilt * p.zeta;
        if (problem.model.tilt > 0) {
          p.flight = kernels::Flight::waiting;
          p.next_plane = beam.start_step;
        }
        p.index = taken++;
        take(p, id);
      }
    }
  };
  if (!source.current) {
    sift(source.particles);
    return tally;
  }
  const auto range = range_in_window(source, problem);
  tally.wanted = tally.off_window =
      weight_in(source, kept_range(source)) - weight_in(source, range);
  if (weight_in(source, range) > 0) {
    generate_particles(source, range[0], range[1], grid.dzeta() * unit, grid.geometry(), sift);
  }
  return tally;
}

void report(const Tally& tally, const BeamSource& source, input::Config& config, double length) {
  if (source.current && source.current->charge() == 0) {
    config.warn(source.key(), "the beam has no charge, and so no particles");
    return;
  }
  if (tally.cut_by_energy && !(tally.wanted > tally.off_window)) {
    throw config.error(source.key(source.config.energy_min ? "energy_min" : "energy_max"),
                       "energy_min and energy_max cut away all of the beam; widen them");
  }
  if (!(tally.wanted > 0)) {
    throw config.error(source.key(), "xi_min, xi_max and r_max cut away all of the beam, which "
                                     "is centred at xi = " +
                                         length_text(source.centre) + "; widen the cuts");
  }
  const std::string window = " outside the window, which spans xi = " + length_text(-length) +
                             " to 0; the beam's centre is at xi = " + length_text(source.centre) +
                             (source.centre > 0 ? " (xi is negative behind the front)" : "") +
                             "; move it with xi, or lengthen grid.length";
  const std::string backward = " of the charge does not move forward and is dropped; check the "
                               "energy, its spread and chirp, and the emittance";
  const std::string walls = " beyond the wall, where it drives nothing; raise grid.half_width";
  const auto share = [&](double weight) { return weight / tally.wanted; };
  const double all = 1 - 1e-6;
  if (share(tally.off_window) > all) {
    throw config.error(source.key("xi"), "the whole beam lies" + window);
  }
  if (share(tally.off_window + tally.backward) > all) {
    throw config.error(source.key(), percent_text(share(tally.backward)) + backward);
  }
  if (share(tally.off_window + tally.backward + tally.beyond_wall) > all) {
    throw config.error(source.key(), "the whole beam lies outside the window," + walls +
                                         " or check the beam's size and offset");
  }
  if (share(tally.off_window) > notable) {
    config.warn(source.key("xi"), percent_text(share(tally.off_window)) +
                                      " of the charge is cut, as it lies" + window);
  }
  if (tally.backward > 0) {
    config.warn(source.key(), percent_text(share(tally.backward)) + backward);
  }
  if (share(tally.beyond_wall) > notable) {
    config.warn(source.key(),
                percent_text(share(tally.beyond_wall)) + " of the charge lies" + walls);
  }
}

state::Beam properties_of(const BeamSource& source, const state::Units& units) {
  state::Beam beam;
  beam.name = source.name;
  beam.charge = source.charge;
  beam.mass = source.mass;
  beam.depth = source.depth > 0 ? source.depth / units.length : 1;
  beam.test = source.config.test;
  if (const auto& core = source.config.core) {
    beam.core = {-(*core)[1] / units.length, -(*core)[0] / units.length};
  }
  return beam;
}

} // namespace

state::Beam load_beam(BeamSource& source, input::Config& config, const state::Problem& problem,
                      const std::vector<double>& positions, const Resources& resources) {
  state::Beam beam = properties_of(source, problem.units);
  const auto start = std::lower_bound(positions.begin(), positions.end(),
                                      source.start - rounding_of(config.propagation));
  if (start == positions.end()) {
    return beam;
  }
  beam.start_step = static_cast<int>(start - positions.begin());

  if (source.config.rigid && source.current) {
    choose_rigid_particles(source, config, problem);
  }
  const bool keeps_all = resources.ranks == 1 || source.config.rigid;
  const bool writes = resources.rank + 1 == resources.ranks;
  if (keeps_all) {
    beam.particles.reserve(source.current ? source.config.particles : source.particles.size());
  }
  const Tally tally = for_each_particle(
      source, beam, problem, [&](const state::BeamParticle& particle, std::uint64_t id) {
        if (writes && (id != beam.census.count || !beam.ids.empty())) {
          while (beam.ids.size() < beam.census.count) {
            beam.ids.push_back(beam.ids.size());
          }
          beam.ids.push_back(id);
        }
        beam.census.add(particle, problem.grid);
        if (keeps_all) {
          beam.particles.push_back(particle);
        }
      });
  report(tally, source, config, problem.grid.length() * problem.units.length);

  if (source.config.rigid && source.current && !tally.cut_by_energy) {
    const auto [tail, head] = kept_range(source);
    beam.rigid = rigid_current(source, tail, head, problem.grid, problem.units);
  } else if (source.config.rigid) {
    beam.rigid = frozen_current(beam, problem.grid);
    beam.rigid->rotation = source.config.rotation * problem.units.length;
  }
  return beam;
}

std::vector<state::BeamParticle> particles_in_slab(const BeamSource& source,
                                                   const state::Beam& beam,
                                                   const state::Problem& problem,
                                                   const state::Slab& slab) {
  std::vector<state::BeamParticle> particles;
  std::size_t count = 0;
  for (int block = slab.first_block; block < slab.end_block && beam.census.count > 0; ++block) {
    count += beam.census.in_block[block];
  }
  if (count > 0) {
    particles.reserve(count);
    for_each_particle(source, beam, problem,
                      [&](const state::BeamParticle& particle, std::uint64_t /*id*/) {
                        if (slab.holds(block_of(particle, problem.grid))) {
                          particles.push_back(particle);
                        }
                      });
  }
  return particles;
}

} // namespace aqwake::setup
