#include "volume_grid.hpp"

#include "grid_choice.hpp"
#include "input/deck/limits.hpp"
#include "setup/common/wording.hpp"
#include "setup/scene/driver_load.hpp"
#include "setup/scene/widths.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// Of the wake's radius, which counts as a skin depth and a half at least.
constexpr double wake_share = 0.036;
/// From one cell to the next, with the usual wake cell. Finer grids grow more slowly, and so
/// converge.
constexpr double inner_growth = 0.1, outer_growth = 0.16;
/// In skin depths, likewise.
constexpr double widest_cell = 0.8;
/// What modules ask of a line's cells gives errors of 0.1%. A volume can afford 1%.
constexpr double coarser = 3.2, coarser_outside = 6;

double usual_wake_cell(const Scene& scene, double wake_radius) {
  const double depth = scene.plasma.skin_depth();
  const double radius = wake_radius * std::sqrt(scene.plasma.lowest() / scene.plasma.peak());
  // A wake is as smooth as its narrowest driver, at least.
  double narrowest = Demands::any;
  for (const BeamSource& beam : scene.beams) {
    narrowest =
        std::min(narrowest, beam.drives() ? 2 * beam.narrowest(Geometry::cartesian) : narrowest);
  }
  for (const Pulse& pulse : scene.pulses) {
    narrowest = std::min(narrowest, pulse.waist);
  }
  const double of_wake =
      std::min(wake_share * std::max({radius, 1.5 * depth, narrowest}), 0.15 * depth);
  return std::min(scene.plasma.vacuum() && !scene.pulses.empty() ? Demands::any : of_wake,
                  coarser * scene.demands.dx);
}

/// The rms size that the cells are to resolve. Where ions move, that is the least to which their
/// channel focuses the beam.
double size_to_resolve(const BeamSource& beam, int axis, const input::Config& config,
                       const Scene& scene) {
  const PlaneOutline& plane = beam.plane[axis];
  if (!scene.demands.soft_channel || !beam.moves() || scene.plasma.vacuum()) {
    return plane.sigma;
  }
  const double emittance = std::sqrt(
      std::max(std::pow(plane.sigma * plane.divergence, 2) - std::pow(plane.correlation, 2), 0.0));
  const double matched = std::sqrt(
      emittance / beam.betatron_wavenumber(scene.plasma.run_peak(), config.model.geometry));
  return std::clamp(matched, plane.sigma / 4, plane.sigma);
}

/// A beam that is denser than the plasma fans out the few jets that start nearest to its centre,
/// which would make the field inside it grainy.
double cell_for_blow_out(const BeamSource& beam, int axis, const Scene& scene) {
  const double depth = scene.plasma.skin_depth(),
               strength = 2 * beam.peak_current / constants::alfven_current;
  const bool denser = !scene.plasma.vacuum() &&
                      strength * depth * depth > beam.plane[0].sigma * beam.plane[1].sigma;
  return denser ? std::max(beam.plane[axis].sigma / 8, 0.02 * depth) : Demands::any;
}

std::array<double, 2> first_drivers_place(const Scene& scene) {
  double foremost = -Demands::any;
  std::array<double, 2> place{};
  for (const BeamSource& beam : scene.beams) {
    if (beam.drives() && beam.centre > foremost) {
      foremost = beam.centre;
      place = {beam.plane[0].offset, beam.plane[1].offset};
    }
  }
  for (const Pulse& pulse : scene.pulses) {
    if (pulse.xi > foremost) {
      foremost = pulse.xi;
      place = {pulse.config.x, pulse.config.y};
    }
  }
  return place;
}

/// How far from the centre a beam's centroid gets, as it swings in the wake.
double swing_of(const BeamSource& beam, int axis, double centre, const input::Config& config,
                const Scene& scene) {
  const PlaneOutline& plane = beam.plane[axis];
  const double length =
      beam.moves() ? beam.end(config.propagation.end) - beam.outline_position() : 0;
  const double wavenumber =
      beam.betatron_wavenumber(scene.plasma.run_peak(), config.model.geometry);
  const bool leads =
      beam.drives() && !rides_in_bubble(beam, config, scene, scene.plasma.entry_after(beam.start));
  const double way = leads || wavenumber * length < 1 ? length : 1 / wavenumber;
  return std::abs(plane.offset - centre) + std::abs(plane.angle) * way +
         2 * std::abs(plane.tilt) * beam.sigma_xi;
}

/// Covers the wake, wherever the drivers take it, and the edges of the plasma that it feels.
double wake_width_of(const input::Config& config, const Scene& scene, double wake_radius) {
  const std::array centre{*config.grid.centre_x, *config.grid.centre_y};
  double width = scene.plasma.vacuum() ? 0 : wake_radius;
  for (const BeamSource& beam : scene.beams) {
    for (int axis = 0; axis < 2 && beam.drives(); ++axis) {
      const double swing = swing_of(beam, axis, centre[axis], config, scene);
      width = std::max(width, swing + std::max(wake_radius, 2 * beam.plane[axis].sigma));
    }
  }
  for (const Pulse& pulse : scene.pulses) {
    for (const double s : {config.propagation.start, config.propagation.end}) {
      const auto [x, y] = pulse.axis_at(s);
      const double away = std::max(std::abs(x - centre[0]), std::abs(y - centre[1]));
      width = std::max(width,
                       away + std::max(scene.plasma.vacuum() ? 0 : wake_radius, 1.5 * pulse.waist));
    }
  }
  const double depth = scene.plasma.skin_depth(), edge = channel_edge(config.plasma, 3 * depth);
  return std::max(
      {width, depth / 100, edge > 0 ? edge + depth / 2 + std::hypot(centre[0], centre[1]) : 0});
}

std::array<state::Grading, 2> gradings_of(const input::Config& config, const Scene& scene,
                                          double unit) {
  const input::GridConfig& grid = config.grid;
  std::array<state::Grading, 2> both;
  for (int axis = 0; axis < 2; ++axis) {
    state::Grading& grading = both[axis];
    grading.finest = grading.wake_cell = grading.widest = (axis == 0 ? *grid.dx : *grid.dy) / unit;
    if (!grid.stretch) {
      continue;
    }
    const double depth = scene.plasma.vacuum() ? *grid.wake_width / 2 : scene.plasma.skin_depth();
    const double wake_cell = std::max(*grid.wake_cell, grading.finest * unit);
    const double coarseness = std::min(wake_cell / usual_wake_cell(scene, scene.wake_radius), 1.6);
    grading.centre = (axis == 0 ? *grid.centre_x : *grid.centre_y) / unit;
    grading.fine_width = (axis == 0 ? *grid.fine_width : *grid.fine_width_y) / unit;
    grading.wake_cell = wake_cell / unit;
    grading.wake_width = *grid.wake_width / unit;
    const double widest =
        std::min(widest_cell * depth, coarser_outside * scene.demands.widest_cell);
    grading.widest = std::max(coarseness * widest, wake_cell) / unit;
    grading.inner_growth = coarseness * inner_growth;
    grading.outer_growth = coarseness * outer_growth;
  }
  return both;
}

} // namespace

bool size_matters(const BeamSource& beam, const input::Config& config, const Scene& scene) {
  return beam.drives() &&
         (scene.demands.soft_channel ||
          !rides_in_bubble(beam, config, scene, scene.plasma.entry_after(beam.start)));
}

void choose_volume_cells(input::Config& config, const Scene& scene, Advice& advice) {
  input::GridConfig& grid = config.grid;
  grid.half_width_y = grid.half_width_y.value_or(*grid.half_width);
  const double usual = usual_wake_cell(scene, scene.wake_radius);
  const double finest = (scene.demands.soft_channel ? 1e-3 : 1e-2) * scene.plasma.skin_depth();
  const auto cell_for = [&](const BeamSource& beam, int axis) {
    return std::max(size_to_resolve(beam, axis, config, scene) / 3, finest);
  };
  std::array<double, 2> advised{std::min(usual, *grid.half_width / 12),
                                std::min(usual, *grid.half_width_y / 12)};
  for (const BeamSource& beam : scene.beams) {
    for (int axis = 0; axis < 2 && size_matters(beam, config, scene); ++axis) {
      advised[axis] =
          std::min({advised[axis], cell_for(beam, axis), cell_for_blow_out(beam, axis, scene)});
    }
  }
  advice.dx = rounded(advised[0], false);
  advice.dy = rounded(advised[1], false);
  grid.dy = grid.dy.value_or(grid.dx.value_or(advice.dy));
  grid.dx = grid.dx.value_or(advice.dx);
  if (!grid.stretch) {
    return;
  }
  const auto place = first_drivers_place(scene);
  const auto set_centre = [&](std::optional<double>& centre, double wanted, double wall,
                              const char* key) {
    if (centre && std::abs(*centre) > 0.8 * wall) {
      throw config.error(key, "it lies at the wall or beyond; move it, or widen the window");
    }
    centre = centre.value_or(std::clamp(std::round(wanted * 1e9) / 1e9, -0.8 * wall, 0.8 * wall));
  };
  set_centre(grid.centre_x, place[0], *grid.half_width, "grid.centre_x");
  set_centre(grid.centre_y, place[1], *grid.half_width_y, "grid.centre_y");
  // Cells that are finer than advised refine the wake too, down to half its cells.
  const double refined = std::clamp(std::max(*grid.dx / advice.dx, *grid.dy / advice.dy), 0.5, 1.0);
  grid.wake_cell = grid.wake_cell.value_or(refined * rounded(usual, false));
  grid.wake_width =
      grid.wake_width.value_or(rounded(wake_width_of(config, scene, scene.wake_radius), true));
  const auto fine_width = [&](int axis, double centre, double cell) {
    double width = 2 * cell;
    for (const BeamSource& beam : scene.beams) {
      const double spare = std::max(cell_for(beam, axis) - advised[axis], 0.0) / inner_growth;
      const double reach =
          swing_of(beam, axis, centre, config, scene) + size_to_resolve(beam, axis, config, scene);
      width = std::max(width, size_matters(beam, config, scene) ? reach - spare : 0);
    }
    return rounded(width, true);
  };
  grid.fine_width_y = grid.fine_width_y.value_or(
      grid.fine_width.value_or(fine_width(1, *grid.centre_y, advice.dy)));
  grid.fine_width = grid.fine_width.value_or(fine_width(0, *grid.centre_x, advice.dx));
}

kernels::Sizes estimate_volume(const input::Config& config, const Scene& scene) {
  const auto gradings = gradings_of(config, scene, 1);
  kernels::Sizes size;
  for (int axis = 0; axis < 2; ++axis) {
    const double wall = axis == 0 ? *config.grid.half_width : *config.grid.half_width_y;
    size.cells[axis] = std::max<double>(gradings[axis].cells_within(wall), state::Grid::min_cells) /
                       (scene.mirrored[axis] ? 2 : 1);
    size.bins[axis] = 2 * wall / gradings[axis].finest;
  }
  size.jets = scene.plasma.vacuum()
                  ? 0
                  : (size.cells[0] - 2) * (size.cells[1] - 2) * config.plasma.particles_per_cell;
  return size;
}

std::array<state::Axis, 2> make_axes(const input::Config& config, const Scene& scene,
                                     const state::Units& units) {
  const auto gradings = gradings_of(config, scene, units.length);
  std::array<state::Axis, 2> axes;
  for (int axis = 0; axis < 2; ++axis) {
    const double wall =
        (axis == 0 ? *config.grid.half_width : *config.grid.half_width_y) / units.length;
    const double cells = gradings[axis].cells_within(wall), least = 2 * state::Grid::min_cells;
    if (cells < least || cells > input::limits::volume_cells ||
        wall > 1e7 * gradings[axis].finest) {
      throw config.error(axis == 0 ? "grid.dx" : "grid.dy",
                         length_text(gradings[axis].finest * units.length) + " makes " +
                             count_text(cells) + " cells from wall to wall. There must be " +
                             count_text(least) + " to " + count_text(input::limits::volume_cells) +
                             ", none below 1e-7 of the half width; make it " +
                             (cells < least ? "smaller" : "larger"));
    }
    axes[axis] = {wall, gradings[axis], scene.mirrored[axis]};
  }
  return axes;
}

} // namespace aqwake::setup
