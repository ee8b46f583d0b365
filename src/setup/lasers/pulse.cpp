#include "pulse.hpp"

#include "flattened_spot.hpp"
#include "setup/common/wording.hpp"
#include "setup/scene/widths.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// In lengths and widths. The field has fallen to 0.2% there.
constexpr double least_clearance = 2.5;
constexpr double ample_clearance = 3.5;

} // namespace

Pulse::Pulse(const input::LaserConfig& laser, const input::PropagationConfig& run)
    : config(laser), wavenumber(2 * constants::pi / *laser.wavelength), waist(*laser.waist),
      length(laser.pulse_length()), xi(*laser.xi),
      focus(laser.focus.value_or(laser.start.value_or(run.start))),
      start(std::max(laser.start.value_or(run.start), run.start)),
      end(std::min(laser.end.value_or(run.end), run.end)),
      rings(laser.flattened_order > 0
                ? FlattenedSpot(laser.flattened_order, waist, false).width_of_rings()
                : waist) {}

double Pulse::wavenumber_across() const {
  return 2 / waist + wavenumber * std::hypot(config.angle, config.angle_y) +
         2 * std::abs(config.front_tilt) / length;
}

double Pulse::width_at(double s) const {
  return waist * std::hypot(rings / waist, (std::clamp(s, start, end) - focus) / rayleigh_length());
}

std::array<double, 2> Pulse::axis_at(double s) const {
  const double past = std::clamp(s, start, end) - focus;
  return {config.x + config.angle * past, config.y + config.angle_y * past};
}

double Pulse::reach(double s, double widths) const {
  const auto [x, y] = axis_at(s);
  return std::max(std::abs(x), std::abs(y)) + widths * width_at(s);
}

double Pulse::extent(double lengths) const {
  return lengths *
         std::hypot(length, (config.angle - config.front_tilt) * waist, config.angle_y * waist);
}

kernels::PulseAxis axis_of(const Pulse& pulse, const state::Units& units) {
  const double x = pulse.config.x - pulse.config.angle * pulse.focus,
               y = pulse.config.y - pulse.config.angle_y * pulse.focus;
  return {x / units.length, pulse.config.angle, y / units.length, pulse.config.angle_y};
}

std::vector<std::complex<double>> gaussian_beam(const Pulse& pulse, double k, double past,
                                                const state::Problem& problem, int edges) {
  using Complex = std::complex<double>;
  const Complex spread(1, 2 * past / (k * pulse.waist * pulse.waist));
  const state::Grid& grid = problem.grid;
  const bool flattened = pulse.config.flattened_order > 0;
  const auto along = [&](const std::vector<double>& nodes, bool between, double offset,
                         double angle) {
    std::vector<Complex> values(nodes.size());
    for (std::size_t i = between || has_axis(grid.geometry()) ? 0 : 1; i + 1 < nodes.size(); ++i) {
      const double x =
          (between ? (nodes[i] + nodes[i + 1]) / 2 : nodes[i]) * problem.units.length - offset;
      if (flattened) { // only the tilt: the spot is no product of x and y
        values[i] = std::polar(1.0, k * angle * (x - angle * past / 2));
        continue;
      }
      const Complex exponent = -std::pow((x - angle * past) / pulse.waist, 2) / spread +
                               Complex(0, k * angle * (x - angle * past / 2));
      values[i] =
          exponent.real() > -40
              ? std::exp(exponent) / (has_axis(grid.geometry()) ? spread : std::sqrt(spread))
              : 0;
    }
    return values;
  };
  // A tilted front is an angle that changes with the frequency.
  const input::LaserConfig& keys = pulse.config;
  const double angle = keys.angle - keys.front_tilt * (k - pulse.wavenumber) / k;
  const bool volume = is_volume(grid.geometry());
  const std::vector<double> line{0}, &nodes_y = volume ? grid.axes()[1].x() : line;
  const std::vector<Complex> in_x = along(grid.x(), edges == 0, keys.x, angle);
  const std::vector<Complex> in_y =
      volume ? along(nodes_y, edges == 1, keys.y, keys.angle_y) : std::vector<Complex>{1};
  const FlattenedSpot spot(keys.flattened_order, pulse.waist, uniform_in_y(grid.geometry()));
  const auto off_axis = [&](const std::vector<double>& nodes, std::size_t i, bool between,
                            double axis) {
    return (between ? (nodes[i] + nodes[i + 1]) / 2 : nodes[i]) * problem.units.length - axis;
  };
  std::vector<Complex> both;
  for (std::size_t i = 0; i < in_x.size(); ++i) {
    for (std::size_t j = 0; j < in_y.size(); ++j) {
      Complex& value = both.emplace_back(in_x[i] * in_y[j]);
      if (flattened && value != 0.0) {
        value *= spot(k, past,
                      std::hypot(off_axis(grid.x(), i, edges == 0, keys.x + angle * past),
                                 off_axis(nodes_y, j, edges == 1, keys.y + keys.angle_y * past)));
      }
    }
  }
  return both;
}

double half_span_of(const Pulse& pulse, double s, double support) {
  const double angle = std::hypot(pulse.config.angle, pulse.config.angle_y);
  const double fan =
      2 * support * std::abs(pulse.config.front_tilt) / (pulse.wavenumber * pulse.length);
  return support *
             (pulse.length + (angle + std::abs(pulse.config.front_tilt)) * pulse.width_at(s)) +
         std::abs(s - pulse.focus) *
             (support * support / (pulse.wavenumber * pulse.rayleigh_length()) +
              std::pow(angle + fan, 2) / 2);
}

void check_shape(const Pulse& pulse, input::Config& config) {
  const auto key = [&](const char* name) {
    return pulse.key(pulse.config.file.empty() ? name : "file");
  };
  if (pulse.wavenumber * pulse.length < 3) {
    throw config.error(key(pulse.config.length ? "length" : "duration"),
                       "the pulse is shorter than one cycle; lengthen it, or check the wavelength");
  }
  if (std::abs(pulse.config.chirp) * pulse.length > 0.3) {
    throw config.error(key("chirp"),
                       "it changes the frequency by " +
                           percent_text(std::abs(pulse.config.chirp) * pulse.length) +
                           " over one pulse length, and at most 30% is possible; lower it");
  }
  if (std::hypot(pulse.config.angle, pulse.config.angle_y) > 0.2) {
    config.warn(pulse.key("angle"), "the wave equation is paraxial, and holds for angles below "
                                    "about 0.2 rad");
  }
}

void check_clearance(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config) {
  const std::string cut = "the window cuts the pulse of laser " + pulse.config.name;
  if (pulse.xi + pulse.extent(least_clearance) > 0) {
    throw config.error(pulse.key("xi"), cut + " at its front, xi = 0; set xi to " +
                                            length_text(-pulse.extent(ample_clearance)) +
                                            " or less");
  }
  if (pulse.extent(least_clearance) - pulse.xi > *config.grid.length) {
    throw config.error("grid.length", cut + " at its back; raise it to " +
                                          length_text(pulse.extent(ample_clearance) - pulse.xi));
  }
  const input::PropagationConfig& run = config.propagation;
  if (const auto wall = config.grid.half_width_y;
      is_volume(config.model.geometry) && *wall < *config.grid.half_width &&
      std::abs(pulse.axis_at(run.start)[1]) + least_clearance * pulse.width_at(run.start) > *wall) {
    throw config.error("grid.half_width_y",
                       cut + " at a wall; raise it to " +
                           length_text(pulse.reach(run.start, ample_clearance)));
  }
  if (pulse.reach(run.start, least_clearance) > *config.grid.half_width) {
    throw config.error("grid.half_width", cut + " at a wall; raise it to " +
                                              length_text(pulse.reach(run.start, ample_clearance)));
  }
  if (widest_reach(pulse, config, plasma, 2) > *config.grid.half_width) {
    config.foresee("grid.half_width", "unless it focuses itself, laser " + pulse.config.name +
                                          " reaches a wall, which reflects it; raise it to " +
                                          length_text(widest_reach(pulse, config, plasma, 3)));
  }
}

} // namespace aqwake::setup
