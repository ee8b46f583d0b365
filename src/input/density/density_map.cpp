#include "density_map.hpp"

#include "common/constants.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace aqwake::input {
namespace {

/// The straight line between the two nodes about `position`.
template <class Sample>
double between(const std::vector<double>& nodes, double position, const Sample& sample) {
  const auto next = static_cast<std::size_t>(
      std::upper_bound(nodes.begin(), nodes.end(), position) - nodes.begin());
  if (next == 0 || next == nodes.size())
    return sample(next == 0 ? 0 : next - 1);
  const double below = sample(next - 1);
  return below +
         (position - nodes[next - 1]) / (nodes[next] - nodes[next - 1]) * (sample(next) - below);
}

/// The distances of the nodes from the axis. Those that nearly coincide count once.
std::vector<double> radii_of(const std::vector<double>& nodes) {
  std::vector<double> radii{0};
  for (const double node : nodes)
    radii.push_back(std::abs(node));
  std::sort(radii.begin(), radii.end());
  const double rounding = 1e-6 * radii.back();
  radii.erase(std::unique(radii.begin(), radii.end(),
                          [&](double a, double b) { return b - a <= rounding; }),
              radii.end());
  return radii;
}

} // namespace

double DensityMap::in_slice(std::size_t slice, double at_x, double at_y) const {
  const auto row = [&](std::size_t ix) { return &values[(slice * x.size() + ix) * y.size()]; };
  if (across == Across::cartesian) {
    return between(x, at_x, [&](std::size_t ix) {
      return between(y, at_y, [&](std::size_t iy) { return row(ix)[iy]; });
    });
  }
  const double r = at_y == 0 ? std::abs(at_x) : std::hypot(at_x, at_y);
  const auto direction = r > 0 ? std::complex<double>(at_x, at_y) / r : 0;
  return between(x, r, [&](std::size_t ix) {
    const double* parts = row(ix);
    double sum = parts[0];
    auto turned = direction;
    for (std::size_t part = 1; part + 1 < y.size(); part += 2, turned *= direction)
      sum += parts[part] * turned.real() + parts[part + 1] * turned.imag();
    return sum;
  });
}

double DensityMap::operator()(double at_s, double at_x, double at_y) const {
  // A sum of azimuthal parts can undershoot.
  return std::max(between(s, at_s, [&](std::size_t is) { return in_slice(is, at_x, at_y); }), 0.0);
}

Profile DensityMap::on_axis() const {
  Profile axis;
  for (const double position : s)
    axis.push_back({position, (*this)(position, 0)});
  return axis;
}

double DensityMap::reduce_to(Geometry geometry) {
  if (!has_axis(geometry) || (across == Across::radius && y.size() == 1))
    return 0;
  // A Cartesian plane has only the two sides of the axis to show.
  const int angles = y.size() == 1 ? 2 : 32;
  DensityMap round{Across::radius, s, radii_of(x), {0}, {}};
  double peak = 0, lost = 0;
  std::vector<double> ring(angles);
  for (std::size_t is = 0; is < s.size(); ++is) {
    for (const double r : round.x) {
      double mean = 0;
      for (int k = 0; k < angles; ++k) {
        const auto point = std::polar(r, 2 * constants::pi * k / angles);
        mean += (ring[k] = in_slice(is, point.real(), point.imag())) / angles;
      }
      round.values.push_back(mean);
      peak = std::max(peak, mean);
      const bool covered =
          across == Across::radius || (r <= std::min(-x.front(), x.back()) &&
                                       (y.size() == 1 || r <= std::min(-y.front(), y.back())));
      for (const double value : ring)
        lost = std::max(lost, covered ? std::abs(value - mean) : 0);
    }
  }
  *this = std::move(round);
  return peak > 0 ? lost / peak : 0;
}

} // namespace aqwake::input
