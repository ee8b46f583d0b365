#include "beams.hpp"
#include "generated_beam.hpp"
#include "rigid_current.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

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
};

/// The part of a generated beam that the deck's cuts keep.
std::array<double, 2> kept_range(const BeamSource& source) {
  return {std::max(source.current->tail(), source.config.xi_min.value_or(-infinity)),
          std::min(source.current->head(), source.config.xi_max.value_or(infinity))};
}

/// Makes the particles that lie in the window, and counts the rest.
Tally generate(BeamSource& source, input::Config& config, double length, double dxi) {
  const auto weight_between = [&](double from, double to) {
    return std::max(source.current->charge_behind(to) - source.current->charge_behind(from), 0.0) /
           std::abs(source.config.charge_of_particle());
  };
  const auto [kept_tail, kept_head] = kept_range(source);
  const double tail = std::max(kept_tail, -length);
  const double head = std::min(kept_head, 0.0);
  Tally tally;
  tally.off_window = weight_between(kept_tail, kept_head) - weight_between(tail, head);
  tally.wanted = tally.off_window;
  if (!(weight_between(tail, head) > 0)) {
    return tally;
  }
  if (source.config.rigid && !config.origins.given(source.key("particles"))) {
    source.config.particles = rigid_particles + 2 * std::llround((head - tail) / dxi + 1);
    for (input::BeamConfig& beam : config.beams) {
      beam.particles = beam.name == source.name ? source.config.particles : beam.particles;
    }
  }
  source.particles =
      generate_particles(source,
                         source.config.rigid ? stratify_by_layer(source, tail, head, dxi)
                                             : stratify(source, tail, head),
                         config.model.geometry);
  source.ids.resize(source.particles.size());
  std::iota(source.ids.begin(), source.ids.end(), 0);
  return tally;
}

/// Moves the particles that the run can take into `beam`, in plasma units.
void take_particles(BeamSource& source, const state::Problem& problem, state::Beam& beam,
                    Tally& tally) {
  const input::BeamConfig& keys = source.config;
  const double unit = problem.units.length;
  const state::Grid& grid = problem.grid;
  beam.particles = std::move(source.particles);
  beam.ids = std::move(source.ids);
  std::size_t count = 0;
  for (std::size_t i = 0; i < beam.particles.size(); ++i) {
    state::BeamParticle p = beam.particles[i];
    const double radius =
        uniform_in_y(grid.geometry()) ? std::abs(p.x) : std::sqrt(p.x * p.x + p.y * p.y);
    if (-p.zeta < keys.xi_min.value_or(-infinity) || -p.zeta > keys.xi_max.value_or(infinity) ||
        radius > keys.r_max.value_or(infinity)) {
      continue;
    }
    tally.wanted += p.weight;
    if (p.zeta < 0 || p.zeta > grid.length() * unit) {
      tally.off_window += p.weight;
    } else if (!(p.pz > 0)) {
      tally.backward += p.weight;
    } else {
      tally.beyond_wall += radius > grid.half_width() * unit ? p.weight : 0;
      p.x /= unit;
      p.y /= unit;
      p.zeta = std::min(p.zeta / unit, grid.length());
      p.weight /= problem.units.particles * beam.depth;
      p.s = problem.steps[beam.start_step].s;
      p.index = static_cast<std::int32_t>(count);
      beam.ids[count] = beam.ids[i];
      beam.particles[count++] = p;
    }
  }
  beam.particles.resize(count);
  beam.ids.resize(count);
}

void report(const Tally& tally, const BeamSource& source, input::Config& config, double length) {
  if (source.current && source.current->charge() == 0) {
    config.warn(source.key(), "the beam has no charge, and so no particles");
    return;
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
  if (source.config.radiation_reaction) {
    beam.radiation = 2.0 / 3 * constants::classical_electron_radius / units.length *
                     std::pow(beam.charge, 4) / std::pow(beam.mass, 3);
  }
  if (const auto& core = source.config.core) {
    beam.core = {-(*core)[1] / units.length, -(*core)[0] / units.length};
  }
  return beam;
}

} // namespace

state::Beam load_beam(BeamSource& source, input::Config& config, const state::Problem& problem,
                      const std::vector<double>& positions) {
  state::Beam beam = properties_of(source, problem.units);
  const auto start = std::lower_bound(positions.begin(), positions.end(),
                                      source.start - rounding_of(config.propagation));
  if (start == positions.end()) {
    return beam;
  }
  beam.start_step = static_cast<int>(start - positions.begin());

  const double length = problem.grid.length() * problem.units.length;
  const double dxi = problem.grid.dzeta() * problem.units.length;
  Tally tally = source.current ? generate(source, config, length, dxi) : Tally{};
  take_particles(source, problem, beam, tally);
  report(tally, source, config, length);

  if (source.config.rigid && source.current) {
    const auto [tail, head] = kept_range(source);
    beam.rigid = rigid_current(source, tail, head, problem.grid, problem.units);
  } else if (source.config.rigid) {
    beam.rigid = frozen_current(beam, problem.grid);
    beam.rigid->rotation = source.config.rotation * problem.units.length;
  }
  return beam;
}

} // namespace aqwake::setup
