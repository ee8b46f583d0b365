#include "cross_section.hpp"

#include "common/constants.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

using constants::pi;

/// In σ. The density has fallen by 1e-14 there.
constexpr double spot_reach = 8;

double offset_of(const Spot& spot, const state::Grid& grid) {
  return grid.coordinate(spot.centre[0], spot.centre[1]);
}

double density_at(const Spot& spot, double x, const state::Grid& grid) {
  const auto normal = [&](int axis, double position) {
    const double g = (position - spot.centre[axis]) / spot.sigma[axis];
    return std::exp(-g * g / 2) / (std::sqrt(2 * pi) * spot.sigma[axis]);
  };
  if (uniform_in_y(grid.geometry())) {
    return normal(0, x);
  }
  const bool round = spot.sigma[0] == spot.sigma[1] && offset_of(spot, grid) == 0;
  // Points one σ apart integrate a Gaussian to 1e-8.
  const double needed = 12 + 2 * pi * x / std::min(spot.sigma[0], spot.sigma[1]);
  const int angles = round ? 1 : static_cast<int>(std::min(needed, 1e5));
  double sum = 0;
  for (int k = 0; k < angles; ++k) {
    const double angle = 2 * pi * k / angles;
    sum += normal(0, x * std::cos(angle)) * normal(1, x * std::sin(angle));
  }
  return sum / angles;
}

/// The charge between two positions, by Simpson's rule.
double charge_between(const Spot& spot, double from, double to, const state::Grid& grid) {
  constexpr int intervals = 512;
  const double h = (to - from) / intervals;
  double sum = 0;
  for (int i = 0; i <= intervals; ++i) {
    const double x = from + i * h;
    const int weight = i == 0 || i == intervals ? 1 : 2 + 2 * (i % 2);
    sum += weight * density_at(spot, x, grid) * (has_axis(grid.geometry()) ? 2 * pi * x : 1);
  }
  return sum * h / 3;
}

std::vector<double> sampled(const Spot& spot, double limit, const state::Grid& grid) {
  const double offset = offset_of(spot, grid);
  const double reach =
      spot_reach *
      (uniform_in_y(grid.geometry()) ? spot.sigma[0] : std::max(spot.sigma[0], spot.sigma[1]));
  std::vector<double> density(grid.nodes(), 0.0);
  double total = 0;
  for (int node = 0; node < grid.nodes(); ++node) {
    const double x = grid.x()[node];
    if (std::abs(x - offset) <= reach) {
      const double inside = grid.node_at(limit) - grid.node_at(std::abs(x)) + 0.5;
      density[node] = density_at(spot, x, grid) * std::clamp(inside, 0.0, 1.0);
      total += density[node] * grid.volume()[node];
    }
  }
  if (total == 0) {
    return density;
  }
  const double charge =
      std::abs(offset) + reach <= limit
          ? 1
          : charge_between(spot, std::max(offset - reach, has_axis(grid.geometry()) ? 0 : -limit),
                           std::min(offset + reach, limit), grid);
  for (double& value : density) {
    value *= std::max(charge, 0.0) / total;
  }
  return density;
}

std::vector<double> deposited(const Spot& spot, double limit, const state::Grid& grid) {
  const auto along_y = uniform_in_y(grid.geometry())
                           ? std::vector<Abscissa>{{0, 1}}
                           : normal_quadrature(spot.centre[1], spot.sigma[1], grid.dx());
  std::vector<double> density(grid.nodes(), 0.0);
  for (const Abscissa& x : normal_quadrature(spot.centre[0], spot.sigma[0], grid.dx())) {
    for (const Abscissa& y : along_y) {
      const double position = grid.coordinate(x.position, y.position);
      if (std::abs(position) <= limit) {
        grid.deposit(position, x.weight * y.weight, density);
      }
    }
  }
  for (int node = 0; node < grid.nodes(); ++node) {
    density[node] /= grid.volume()[node];
  }
  return density;
}

} // namespace

std::vector<Abscissa> normal_quadrature(double centre, double sigma, double dx) {
  constexpr double reach = 6;
  const int half = static_cast<int>(std::clamp(2 * reach * sigma / dx, 24.0, 400.0));
  std::vector<Abscissa> points;
  double total = 0;
  for (int i = -half; i < half; ++i) {
    const double g = reach * (i + 0.5) / half;
    points.push_back({centre + sigma * g, std::exp(-g * g / 2)});
    total += points.back().weight;
  }
  for (Abscissa& point : points) {
    point.weight /= total;
  }
  return points;
}

std::vector<double> cross_section(const Spot& spot, const state::Grid& grid) {
  const double limit = std::min(spot.aperture, grid.half_width());
  const double node = grid.node_at(std::min(std::abs(offset_of(spot, grid)), grid.half_width()));
  const double cell = grid.position(node + 0.5) - grid.position(node - 0.5);
  const double narrowest =
      uniform_in_y(grid.geometry()) ? spot.sigma[0] : std::min(spot.sigma[0], spot.sigma[1]);
  return narrowest >= 0.999 * cell ? sampled(spot, limit, grid) : deposited(spot, limit, grid);
}

} // namespace aqwake::setup
