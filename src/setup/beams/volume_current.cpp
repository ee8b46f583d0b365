#include "volume_current.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// Sizes the current for the nodes that charge between two corners touches.
void cover(state::RigidCurrent& rigid, std::array<double, 2> low, std::array<double, 2> high,
           int sections, const state::Grid& grid) {
  const auto range = [&](int axis, int& first, int& count) {
    const state::Axis& own = grid.axes()[axis];
    first = std::max(own.spline_at(low[axis]).first - 1, 0);
    count = std::min(own.spline_at(high[axis]).first + 3, own.cells()) - first + 1;
  };
  range(0, rigid.first_node, rigid.nodes);
  range(1, rigid.first_node_y, rigid.nodes_y);
  rigid.jz.assign(static_cast<std::size_t>(sections) * rigid.nodes * rigid.nodes_y, 0.0);
}

/// Calls `use(value, i, j)` for the nodes of a section but the outermost.
template <class Use>
void each_inner_node(state::RigidCurrent& rigid, std::size_t section, const Use& use) {
  for (int i = 1; i + 1 < rigid.nodes; ++i) {
    for (int j = 1; j + 1 < rigid.nodes_y; ++j) {
      use(rigid.jz[(section * rigid.nodes + i) * rigid.nodes_y + j], rigid.first_node + i,
          rigid.first_node_y + j);
    }
  }
}

/// A normal distribution on the nodes. One that they resolve is sampled, which does not broaden it.
std::vector<double> normal_on(const state::Axis& axis, double centre, double sigma) {
  std::vector<double> density(axis.x().size(), 0.0);
  const double cell = axis.cell_at(centre);
  if (sigma >= 0.999 * cell) {
    for (int i = 1; i < axis.cells(); ++i) {
      density[i] = std::exp(-std::pow((axis.x()[i] - centre) / sigma, 2) / 2) * axis.dual(i);
    }
  } else {
    for (const Abscissa& point : normal_quadrature(centre, sigma, cell)) {
      const state::Weights<3> shape = axis.spline_at(point.position);
      for (int a = 0; a < 3; ++a) {
        density[shape.first + a] += point.weight * shape.of[a];
      }
    }
  }
  double total = 0;
  for (int i = 1; i < axis.cells(); ++i) {
    total += density[i];
  }
  const auto below = [&](double x) {
    return std::erfc((centre - x) / (std::sqrt(2.0) * sigma)) / 2;
  };
  const double inside = below(axis.wall()) - below(-axis.wall());
  for (int i = 1; i < axis.cells() && total > 0; ++i) {
    density[i] *= inside / (total * axis.dual(i));
  }
  return density;
}

} // namespace

void fill_with_spots(state::RigidCurrent& rigid, const std::vector<Spot>& spots,
                     const state::Grid& grid) {
  constexpr double reach = 6; // σ
  const Spot &head = spots.front(), &tail = spots.back();
  std::array<double, 2> low{}, high{};
  for (int axis = 0; axis < 2; ++axis) {
    low[axis] = std::min(head.centre[axis], tail.centre[axis]) - reach * head.sigma[axis];
    high[axis] = std::max(head.centre[axis], tail.centre[axis]) + reach * head.sigma[axis];
    rigid.centre[axis] = (head.centre[axis] + tail.centre[axis]) / 2;
  }
  const bool tilted = head.centre != tail.centre;
  cover(rigid, low, high, tilted ? rigid.layers : 1, grid);
  const state::Axis &x = grid.axes()[0], &y = grid.axes()[1];
  for (std::size_t n = 0; n < (tilted ? spots.size() : 1); ++n) {
    const Spot& spot = spots[n];
    const std::vector<double> in_x = normal_on(x, spot.centre[0], spot.sigma[0]);
    const std::vector<double> in_y = normal_on(y, spot.centre[1], spot.sigma[1]);
    each_inner_node(rigid, n, [&](double& value, int i, int j) {
      const double within =
          (spot.aperture - std::hypot(x.x()[i], y.x()[j])) / std::sqrt(x.dual(i) * y.dual(j));
      value =
          in_x[i] * in_y[j] * std::clamp(within + 0.5, 0.0, 1.0) * (tilted ? rigid.scales[n] : 1);
    });
  }
  if (tilted) {
    rigid.scales.clear();
  }
}

state::RigidCurrent frozen_in_volume(const state::Beam& beam, const state::Grid& grid) {
  std::vector<std::vector<const state::BeamParticle*>> by_layer(grid.layers() + 1);
  std::array<double, 2> low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};
  state::RigidCurrent rigid;
  rigid.first_layer = grid.layers();
  int last = 0;
  for (const state::BeamParticle& p : beam.particles) {
    if (grid.holds(p.x, p.y)) {
      const int layer =
          std::clamp(static_cast<int>(std::lround(p.zeta / grid.dzeta())), 1, grid.layers());
      by_layer[layer].push_back(&p);
      rigid.first_layer = std::min(rigid.first_layer, layer);
      last = std::max(last, layer);
      low = {std::min(low[0], p.x), std::min(low[1], p.y)};
      high = {std::max(high[0], p.x), std::max(high[1], p.y)};
      rigid.centre = {rigid.centre[0] + p.x * p.weight / beam.census.weight,
                      rigid.centre[1] + p.y * p.weight / beam.census.weight};
    }
  }
  if (last == 0) {
    return {};
  }
  rigid.layers = last - rigid.first_layer + 1;
  cover(rigid, low, high, rigid.layers, grid);
  for (int n = 0; n < rigid.layers; ++n) {
    std::vector<double> on_nodes(grid.nodes(), 0.0);
    for (const state::BeamParticle* p : by_layer[rigid.first_layer + n]) {
      grid.deposit(p->x, p->y, beam.charge * p->weight / grid.dzeta(), on_nodes);
    }
    each_inner_node(rigid, n, [&](double& value, int i, int j) {
      const std::size_t node = i * grid.axes()[1].x().size() + j;
      value = on_nodes[node] / grid.volume()[node];
    });
  }
  return rigid;
}

} // namespace aqwake::setup
