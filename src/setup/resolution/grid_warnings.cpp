#include "grid_choice.hpp"
#include "setup/common/wording.hpp"
#include "setup/run_time.hpp"
#include "volume_grid.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

void check_wake(input::Config& config, const Scene& scene, const state::Problem& problem,
                const Advice& advice) {
  const double depth = 1 / constants::plasma_wavenumber(scene.plasma.run_peak());
  const auto coarse = [&](const std::string& key, double cell, double advised) {
    config.doubt("grid", key,
                 length_text(cell) + " is " + number_text(cell / depth) +
                     "/k_p, too coarse for the wake; lower it to about " + length_text(advised));
  };
  double densest = 0;
  for (const state::Step& step : problem.steps) {
    densest = std::max(densest, step.peak_density);
  }
  if (*config.grid.dxi > 0.21 * depth) {
    coarse("grid.dxi", *config.grid.dxi, advice.dxi);
  } else if (problem.grid.dzeta() * std::sqrt(densest) > 0.5) {
    const double there = problem.units.length / std::sqrt(densest);
    config.doubt("grid", "grid.dxi",
                 "it is too coarse for the densest plasma off the axis, " +
                     density_text(densest * problem.units.density) + "; lower it to " +
                     length_text(0.2 * there) + ", or set plasma.radius");
  }
  if (*config.grid.dx > 0.31 * depth) {
    coarse("grid.dx", *config.grid.dx, advice.dx);
  }
  const bool volume = is_volume(config.model.geometry);
  if (volume && *config.grid.dy > 0.31 * depth) {
    coarse("grid.dy", *config.grid.dy, advice.dy);
  }
  if (volume && config.grid.stretch && *config.grid.wake_cell > 0.31 * depth) {
    coarse("grid.wake_cell", *config.grid.wake_cell, 0.1 * depth);
  }
  const bool driven = std::any_of(scene.beams.begin(), scene.beams.end(),
                                  [](const BeamSource& beam) { return beam.drives(); });
  const double radius =
      advice.wake_radius * std::sqrt(scene.plasma.lowest() / scene.plasma.run_peak());
  const auto room = [&](const std::optional<double>& wall, const std::optional<double>& centre) {
    return *wall - (volume && config.grid.stretch ? std::abs(*centre) : 0);
  };
  const double in_x = room(config.grid.half_width, config.grid.centre_x);
  const double in_y = volume ? room(config.grid.half_width_y, config.grid.centre_y) : in_x;
  if (driven && std::min(in_x, in_y) < radius + depth) {
    config.doubt("wall", in_y < in_x ? "grid.half_width_y" : "grid.half_width",
                 "the wall is close enough to change the wake, whose radius is "
                 "about " +
                     length_text(radius) + "; raise it to " + length_text(2 * radius + 4 * depth));
  }
}

void check_width(input::Config& config, const BeamSource& beam, const char* key, double sigma,
                 double cell) {
  if (sigma < 0.999 * cell) {
    config.warn(key,
                "beam " + beam.name + " is narrower than a cell (rms " + length_text(sigma) +
                    "): its total charge is right, but its own field is smoothed over the cell" +
                    (sigma > 0 ? "; lower it to " + length_text(sigma / 2) : ""));
  }
}

/// What the deck would take as a volume, on the automatic cells.
std::string cost_in_volume(input::Config config, const Scene& scene, const state::Problem& problem,
                           Advice advice) {
  config.model.geometry = Geometry::cartesian;
  input::GridConfig& grid = config.grid;
  grid.dx = grid.dy = grid.fine_width = grid.centre_x = grid.centre_y = std::nullopt;
  grid.stretch = true;
  config.plasma.particles_per_cell = 1;
  choose_volume_cells(config, scene, advice);
  const kernels::Sizes sizes = estimate_volume(config, scene);
  const double jets = sizes.jets * static_cast<double>(problem.plasma.families.size());
  const double layers = problem.grid.layers(), nodes = sizes.cells[0] * sizes.cells[1];
  const double history = problem.model.tilt > 0 ? 48 * (nodes + jets) * layers : 0;
  return "about " +
         time_text(advice.steps * layers *
                   volume_layer_seconds(nodes, jets, problem.model, scene)) +
         " on one CPU thread and " + bytes_text(history + 2500 * nodes + 30e6) +
         ", with automatic cells";
}

void check_beam(input::Config& config, const BeamSource& beam, const Scene& scene,
                const state::Problem& problem, const Advice& advice) {
  const Geometry geometry = config.model.geometry;
  const double sigma = beam.narrowest(geometry);
  if (!is_volume(geometry)) {
    check_width(config, beam, "grid.dx", sigma, *config.grid.dx);
  }
  for (int axis = 0; axis < 2 && is_volume(geometry) && size_matters(beam, config, scene); ++axis) {
    const double unit = problem.units.length;
    check_width(config, beam, axis == 0 ? "grid.dx" : "grid.dy", beam.plane[axis].sigma,
                0.95 * unit * problem.grid.axes()[axis].cell_at(beam.plane[axis].offset / unit));
  }
  if (beam.sigma_xi < 0.999 * *config.grid.dxi) {
    config.warn("grid.dxi",
                "beam " + beam.name + " is shorter than a layer (rms " +
                    length_text(beam.sigma_xi) + "), so the field along it is not resolved" +
                    (beam.sigma_xi > 0 ? "; lower it to " + length_text(beam.sigma_xi / 8) : ""));
  }
  if (!has_axis(geometry)) {
    return;
  }
  const auto& [x, y] = beam.plane;
  const double wide = std::max(x.sigma, y.sigma);
  // A file's moments carry sampling noise.
  const double noise = beam.current ? 1e-3 : 0.1;
  const bool flat = wide - sigma > noise * wide ||
                    std::abs(x.divergence - y.divergence) > 0.1 * (x.divergence + y.divergence);
  const bool offset = beam.reach(geometry, 0) > noise * wide ||
                      std::hypot(x.angle, y.angle) > noise * std::hypot(x.divergence, y.divergence);
  if (flat || offset) {
    config.doubt(
        "symmetry", beam.key(),
        std::string("the beam is ") + (offset ? "offset or tilted" : "flat") +
            ", and in cylindrical geometry its own field is averaged over angle. Its sizes, "
            "emittances and centroid are void there; set model.geometry = \"3d\", which takes " +
            cost_in_volume(config, scene, problem, advice));
  }
}

void check_noise(input::Config& config, const BeamSource& beam, std::size_t particles) {
  const double layers = std::max(4 * beam.sigma_xi / *config.grid.dxi, 1.0);
  if (beam.current && beam.moves() && particles > 0 &&
      static_cast<double>(particles) < 4 * layers) {
    config.warn(beam.key("particles"),
                "there are fewer than 4 to a layer, so the beam's field is noisy; raise it to " +
                    count_text(100 * std::ceil(layers)) + ", or set test = true");
  }
}

} // namespace

void check_grid(input::Config& config, const Scene& scene, const state::Problem& problem,
                const Advice& advice) {
  if (!scene.plasma.vacuum()) {
    check_wake(config, scene, problem, advice);
  }
  for (std::size_t b = 0; b < scene.beams.size(); ++b) {
    if (scene.beams[b].drives()) {
      check_beam(config, scene.beams[b], scene, problem, advice);
      check_noise(config, scene.beams[b], problem.beams[b].census.count);
    }
  }
}

} // namespace aqwake::setup
