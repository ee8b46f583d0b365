#include "grid_choice.hpp"

#include "setup/common/wording.hpp"
#include "setup/scene/widths.hpp"
#include "volume_grid.hpp"

#include "input/deck/limits.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

using constants::pi;

/// In 1/k_p at the peak density. The first gives a bubble's E_z to about 0.2%.
constexpr double usual_cell = 0.03;
constexpr double widest_cell = 0.1;
constexpr double stretch_growth = 2;
/// How much a drift may widen the window. Beyond that the run counts what is outside, and warns.
constexpr double most_widening = 10;

/// The cells that cover a span. Rounding alone adds none.
double cells_in(double span, double cell) { return std::ceil(span / cell * (1 - 1e-9)); }

double wide_skin_depth(const Scene& scene) {
  return 1 / constants::plasma_wavenumber(scene.plasma.lowest());
}

/// The furthest that beams lie from the axis before the plasma focuses them.
double beam_reach(const input::Config& config, const Scene& scene, double sigmas) {
  double reach = 0;
  for (const BeamSource& beam : scene.beams) {
    // Nothing in a drift needs the wall, and a beam that starts there is outlined beyond it.
    const double from = beam.outline_position();
    const double drift =
        scene.drift_at(from) != nullptr ? 0 : scene.plasma.entry_after(from) - from;
    reach = std::max({reach, beam.reach(config.model.geometry, sigmas),
                      beam.reach(config.model.geometry, sigmas, drift)});
  }
  return reach;
}

void advise_cells(const input::Config& config, const Scene& scene, Advice& advice) {
  const double depth = scene.plasma.skin_depth();
  double dx = std::min(usual_cell * depth, scene.demands.dx);
  double dxi = std::min(usual_cell * depth, scene.demands.dxi);
  // Collapsing ions focus on the scale of the beam itself; a bare channel's field is linear.
  const double finest = (scene.demands.soft_channel ? 1e-3 : 5e-3) * depth;
  for (const BeamSource& beam : scene.beams) {
    if (beam.drives()) {
      dx = std::min(dx, std::max(beam.narrowest(config.model.geometry) / 2, finest));
      dxi = std::min(dxi, std::max(beam.sigma_xi / 8, 2e-3 * depth));
    }
  }
  advice.dx = rounded(dx, false);
  advice.dxi = rounded(dxi, false);
}

/// Past every beam and pulse, and past the first bucket of the foremost driver.
double window_length(const Scene& scene, double radius) {
  const double depth = wide_skin_depth(scene);
  double length = scene.demands.length;
  std::optional<double> foremost;
  const auto drives_at = [&](double xi) { foremost = std::max(foremost.value_or(xi), xi); };
  for (const BeamSource& beam : scene.beams) {
    length = std::max(length, depth - beam.tail);
    if (beam.drives()) {
      drives_at(std::min(beam.centre, 0.0));
    }
  }
  for (const Pulse& pulse : scene.pulses) {
    length = std::max(length, pulse.extent(4) - pulse.xi);
    drives_at(std::min(pulse.xi, 0.0));
  }
  const double bucket = std::max(2 * pi * depth, 2.2 * radius);
  const bool wake = scene.plasma.density().maximum() > 0 || length == 0;
  return std::max({length, depth, wake ? 1.3 * bucket - foremost.value_or(0) : 0});
}

double window_half_width(const input::Config& config, const Scene& scene, const Modules& modules,
                         double radius) {
  const double depth = wide_skin_depth(scene);
  // The wake's fields fall as exp(−k_p r), and the bubble throws some electrons far out.
  double width = 6 * depth + std::max({3 * radius, beam_reach(config, scene, 5),
                                       channel_edge(config.plasma, 6 * depth)});
  if (!scene.pulses.empty() && scene.plasma.density().maximum() == 0) {
    width = beam_reach(config, scene, 6);
  }
  const double around_wake = std::max(width, 6 * depth);
  for (const BeamSource& beam : scene.beams) {
    width = std::max(width,
                     std::min(widest_reach(beam, config, scene, 4), most_widening * around_wake));
  }
  for (const Pulse& pulse : scene.pulses) {
    width = std::max({width, pulse.reach(config.propagation.start, 4),
                      widest_reach(pulse, config, scene.plasma, 3.5)});
  }
  for (const auto& module : modules) {
    width = std::max(width, module->least_half_width(scene));
  }
  return width;
}

std::optional<state::Stretch> stretch_of(const input::Config& config, const Scene& scene,
                                         double unit) {
  if (!config.grid.stretch) {
    return {};
  }
  const double depth = scene.plasma.skin_depth();
  const double widest = std::min(widest_cell * depth, scene.demands.widest_cell);
  return state::Stretch{*config.grid.fine_width / unit, stretch_growth * depth / unit,
                        widest / unit};
}

} // namespace

double rounded(double value, bool up) {
  const double per_digit = std::pow(10.0, 1 - std::floor(std::log10(value)));
  return (up ? std::ceil(value * per_digit - 1e-9) : std::floor(value * per_digit + 1e-9)) /
         per_digit;
}

double channel_edge(const input::PlasmaConfig& plasma, double felt) {
  double edge = plasma.inner_radius;
  const auto include = [&](double r) { edge = r <= edge + felt ? std::max(edge, r) : edge; };
  for (const input::Point& point : plasma.radial_profile) {
    edge = point.value == 0 && edge == 0 ? std::abs(point.position) : edge;
    include(std::abs(point.position));
  }
  include(plasma.radius.value_or(0));
  return edge;
}

double wake_radius(const input::Config& config, const Scene& scene) {
  const double depth = wide_skin_depth(scene);
  double radius = depth;
  for (const BeamSource& beam : scene.beams) {
    const double strength = beam.drives() ? 2 * beam.peak_current / constants::alfven_current : 0;
    // A slab's charge is neutralised at half this distance, and the electrons overshoot.
    const double reach = uniform_in_y(config.model.geometry)
                             ? std::min(2 * pi * strength * depth / beam.depth, 10.0)
                             : 2 * std::sqrt(strength);
    radius = std::max(radius, reach * depth);
  }
  return std::max(radius, scene.demands.wake_radius);
}

void choose_grid(input::Config& config, const Scene& scene, const Modules& modules,
                 Advice& advice) {
  input::GridConfig& grid = config.grid;
  advice.wake_radius = scene.wake_radius;
  advise_cells(config, scene, advice);
  if (!grid.length) {
    grid.length = rounded(window_length(scene, advice.wake_radius), true);
  }
  if (!grid.half_width) {
    grid.half_width =
        rounded(std::max(window_half_width(config, scene, modules, advice.wake_radius),
                         2 * state::Grid::min_cells * grid.dx.value_or(0)),
                true);
  }
  grid.dxi = grid.dxi.value_or(std::min(advice.dxi, rounded(*grid.length / 32, false)));
  if (is_volume(config.model.geometry)) {
    choose_volume_cells(config, scene, advice);
    return;
  }
  grid.dx = grid.dx.value_or(std::min(advice.dx, rounded(*grid.half_width / 32, false)));

  // Light and thermal motion fill the whole window.
  const input::PlasmaConfig& plasma = config.plasma;
  if (scene.demands.even_cells || plasma.temperature > 0) {
    if (grid.stretch && grid.fine_width) {
      config.warn("grid.fine_width", "it has no effect: with a resolved laser or a temperature "
                                     "all cells are dx wide");
    }
    grid.stretch = false;
    grid.fine_width.reset();
  }
  if (grid.stretch && !grid.fine_width) {
    const double depth = wide_skin_depth(scene);
    const double edge = channel_edge(plasma, 6 * depth);
    grid.fine_width =
        rounded(std::max({1.3 * (advice.wake_radius + beam_reach(config, scene, 0)),
                          1.3 * beam_reach(config, scene, 4), edge + std::max(0.3 * edge, depth)}),
                true);
  }
}

kernels::Sizes estimate_grid(const input::Config& config, const Scene& scene) {
  const input::GridConfig& grid = config.grid;
  if (is_volume(config.model.geometry)) {
    kernels::Sizes size = estimate_volume(config, scene);
    size.layers = cells_in(*grid.length, *grid.dxi);
    return size;
  }
  const double per_cell = config.plasma.particles_per_cell;
  double cells = cells_in(*grid.half_width, *grid.dx);
  double jets = cells * per_cell;
  if (const auto stretch = stretch_of(config, scene, 1)) {
    const double beyond = std::max(*grid.half_width - stretch->fine_width, 0.0);
    const double squeeze = std::max(1 - *grid.dx / stretch->widest_cell, 0.0);
    cells -= std::floor(squeeze * beyond * beyond / (stretch->growth + beyond) / *grid.dx);
    const double fine = std::min(stretch->fine_width / *grid.dx, cells);
    jets = std::round(fine * per_cell + (cells - fine) * std::min(per_cell, 2.0));
  }
  const double sides = has_axis(config.model.geometry) ? 1 : 2;
  kernels::Sizes size;
  size.nodes = sides * cells + 1;
  size.jets = scene.plasma.vacuum() ? 0 : sides * jets;
  size.layers = cells_in(*grid.length, *grid.dxi);
  return size;
}

state::Grid make_grid(const input::Config& config, const Scene& scene, const state::Units& units) {
  const auto count = [&](const std::string& key, double span, double cell, double least,
                         double most) {
    const double cells = cells_in(span, cell);
    if (cells < least || cells > most) {
      throw config.error(key, length_text(cell) + " over " + length_text(span) + " makes " +
                                  count_text(cells) + " cells, and there must be " +
                                  count_text(least) + " to " + count_text(most) + "; make it " +
                                  (cells < least ? "smaller" : "larger"));
    }
    return static_cast<int>(cells);
  };
  const input::GridConfig& grid = config.grid;
  const int layers = count("grid.dxi", *grid.length, *grid.dxi, 2, input::limits::layers);
  if (is_volume(config.model.geometry)) {
    return {make_axes(config, scene, units), *grid.dxi / units.length, layers};
  }
  const int cells = count("grid.dx", *grid.half_width, *grid.dx, state::Grid::min_cells,
                          input::limits::transverse_cells);
  return {config.model.geometry,
          *grid.dx / units.length,
          cells,
          *grid.dxi / units.length,
          layers,
          stretch_of(config, scene, units.length)};
}

} // namespace aqwake::setup
