#include "rigid_current.hpp"

#include "cross_section.hpp"
#include "volume_current.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::setup {
namespace {

/// The mean current of the layers `first` to `last`, in A. A resolved Gaussian is taken at the
/// layers themselves, since averaging would lengthen it.
std::vector<double> layer_currents(const CurrentProfile& current, double tail, double head,
                                   int first, int last, double dxi) {
  const bool smooth = current.gaussian() && current.sigma() >= dxi;
  std::vector<double> currents;
  double exact = 0;
  for (int layer = first; layer <= last; ++layer) {
    const double front = std::clamp((0.5 - layer) * dxi, tail, head);
    const double back = std::clamp((-0.5 - layer) * dxi, tail, head);
    const double mean = (current.charge_behind(front) - current.charge_behind(back)) *
                        constants::speed_of_light / dxi;
    exact += mean;
    currents.push_back(smooth ? current.current((front + back) / 2) * (front - back) / dxi : mean);
  }
  const double sum = std::accumulate(currents.begin(), currents.end(), 0.0);
  for (double& value : currents) {
    value *= sum > 0 ? exact / sum : 0;
  }
  return currents;
}

/// Sizes the current for the nodes that charge within `reach` of the axis touches.
void cover(state::RigidCurrent& rigid, double reach, const state::Grid& grid) {
  const int outer = static_cast<int>(grid.node_at(std::min(reach, grid.half_width()))) + 2;
  const int last = std::min(outer, grid.nodes() - 1);
  rigid.first_node = std::max(2 * grid.axis_node() - last, 0);
  rigid.nodes = last - rigid.first_node + 1;
  rigid.jz.assign(static_cast<std::size_t>(rigid.layers) * rigid.nodes, 0.0);
}

double* row_of(state::RigidCurrent& rigid, int layer) {
  return &rigid.jz[static_cast<std::size_t>(layer - rigid.first_layer) * rigid.nodes];
}

} // namespace

state::RigidCurrent rigid_current(const BeamSource& source, double tail, double head,
                                  const state::Grid& grid, const state::Units& units) {
  const double dxi = grid.dzeta() * units.length;
  const auto nearest_layer = [&](double xi) {
    return static_cast<int>(std::clamp<double>(std::round(-xi / dxi), 1, grid.layers()));
  };
  const int first = nearest_layer(head);
  const int last = nearest_layer(tail);
  const auto spot_at = [&](int layer) {
    Spot spot;
    for (int axis = 0; axis < dimensions(grid.geometry()); ++axis) {
      const PlaneOutline& plane = source.plane[axis];
      spot.centre[axis] =
          (plane.offset + plane.tilt * (-layer * dxi - source.centre)) / units.length;
      spot.sigma[axis] = plane.sigma / units.length;
    }
    spot.aperture = source.config.r_max ? *source.config.r_max / units.length : grid.half_width();
    return spot;
  };
  const auto reach_at = [&](int layer) {
    const Spot spot = spot_at(layer);
    return std::hypot(spot.centre[0], spot.centre[1]) + 8 * std::max(spot.sigma[0], spot.sigma[1]);
  };

  state::RigidCurrent rigid;
  rigid.first_layer = first;
  rigid.layers = last - first + 1;
  rigid.rotation = source.config.rotation * units.length;

  const std::vector<double> currents =
      layer_currents(*source.current, tail, head, first, last, dxi);
  const double depth = uniform_in_y(grid.geometry()) ? source.depth / units.length : 1;
  const double scale = std::copysign(1.0, source.charge) / (units.current * depth);
  if (is_volume(grid.geometry())) {
    std::vector<Spot> spots;
    for (int layer = first; layer <= last; ++layer) {
      spots.push_back(spot_at(layer));
      spots.back().aperture = source.config.r_max ? spots.back().aperture : HUGE_VAL;
      rigid.scales.push_back(scale * currents[layer - first]);
    }
    fill_with_spots(rigid, spots, grid);
    return rigid;
  }
  cover(rigid, std::max(reach_at(first), reach_at(last)), grid);
  std::vector<double> section;
  for (int layer = first; layer <= last; ++layer) {
    if (layer == first || spot_at(layer).centre != spot_at(layer - 1).centre) {
      section = cross_section(spot_at(layer), grid);
    }
    double* const row = row_of(rigid, layer);
    for (int node = 0; node < rigid.nodes; ++node) {
      row[node] = scale * currents[layer - first] * section[rigid.first_node + node];
    }
  }
  return rigid;
}

state::RigidCurrent frozen_current(const state::Beam& beam, const state::Grid& grid) {
  if (is_volume(grid.geometry())) {
    return frozen_in_volume(beam, grid);
  }
  const auto position = [&](const state::BeamParticle& p) { return grid.coordinate(p.x, p.y); };
  std::vector<std::vector<const state::BeamParticle*>> by_layer(grid.layers() + 1);
  int first = grid.layers();
  int last = 1;
  double reach = 0;
  for (const state::BeamParticle& p : beam.particles) {
    if (std::abs(position(p)) <= grid.half_width()) {
      const int layer =
          std::clamp(static_cast<int>(std::lround(p.zeta / grid.dzeta())), 1, grid.layers());
      by_layer[layer].push_back(&p);
      first = std::min(first, layer);
      last = std::max(last, layer);
      reach = std::max(reach, std::abs(position(p)));
    }
  }
  state::RigidCurrent rigid;
  rigid.first_layer = first;
  rigid.layers = std::max(last - first + 1, 0);
  cover(rigid, reach, grid);
  for (int layer = first; layer <= last; ++layer) {
    std::vector<double> on_nodes(grid.nodes(), 0.0);
    for (const state::BeamParticle* p : by_layer[layer]) {
      grid.deposit(position(*p), beam.charge * p->weight / grid.dzeta(), on_nodes);
    }
    double* const row = row_of(rigid, layer);
    for (int node = 0; node < rigid.nodes; ++node) {
      row[node] = on_nodes[rigid.first_node + node] / grid.volume()[rigid.first_node + node];
    }
  }
  return rigid;
}

} // namespace aqwake::setup
