#include "axis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::state {
namespace {

/// The distances of the nodes on one side, the last of which is `reach`.
std::vector<double> march(const Grading& grading, double reach) {
  std::vector<double> cells, middles;
  double distance = 0;
  while (cells.size() < 4 || distance + grading.cell_at(distance) / 2 < reach) {
    cells.push_back(grading.cell_at(distance + grading.cell_at(distance) / 2));
    middles.push_back(distance + cells.back() / 2);
    distance += cells.back();
  }
  // The outer cells make up what is short of the wall. Even ones stay even.
  const bool even = cells.back() == cells.front() || distance > 1.1 * reach;
  const auto share = [&](std::size_t k) { return cells[k] * (even ? 1 : std::pow(middles[k], 2)); };
  double shares = 0;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    shares += share(k);
  }
  std::vector<double> nodes{0};
  for (std::size_t k = 0; k < cells.size(); ++k) {
    nodes.push_back(nodes.back() + cells[k] + (reach - distance) * share(k) / shares);
  }
  return nodes;
}

} // namespace

Weights<4> cubic_at(const std::vector<double>& positions, double x) {
  const auto above = std::upper_bound(positions.begin() + 2, positions.end() - 2, x);
  Weights<4> weights{static_cast<int>(above - positions.begin()) - 2, {1, 1, 1, 1}};
  const double* near = &positions[weights.first];
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; b < 4; ++b) {
      weights.of[a] *= a == b ? 1 : (x - near[b]) / (near[a] - near[b]);
    }
  }
  return weights;
}

double Grading::cell_at(double distance) const {
  const auto inner = [&](double d) {
    return std::min(finest + inner_growth * std::max(d - fine_width, 0.0),
                    std::max(wake_cell, finest));
  };
  const double edge = std::max(wake_width, fine_width);
  return std::min(inner(distance) + outer_growth * std::max(distance - edge, 0.0),
                  std::max(widest, finest));
}

double Grading::cells_within(double wall) const {
  double cells = 0;
  for (const double reach : {wall - centre, wall + centre}) {
    for (double distance = 0; distance < reach;) {
      const double piece = std::min(std::max(cell_at(distance), distance / 64), reach - distance);
      cells += piece / cell_at(distance + piece / 2);
      distance += std::max(piece, 1e-9 * reach);
    }
  }
  return std::round(cells);
}

Axis::Axis(double wall, const Grading& grading, bool mirrored)
    : finest_(grading.finest), mirrored_(mirrored) {
  const std::vector<double> below = march(grading, wall + grading.centre);
  const std::vector<double> above = march(grading, wall - grading.centre);
  for (auto distance = below.rbegin(); distance + 1 != below.rend(); ++distance) {
    x_.push_back(grading.centre - *distance);
  }
  centre_ = static_cast<int>(x_.size());
  for (const double distance : above) {
    x_.push_back(grading.centre + distance);
  }
  x_.front() = -wall;
  x_.back() = wall;
}

Axis Axis::solved() const {
  Axis part = *this;
  part.x_.erase(part.x_.begin(), part.x_.begin() + first_solved());
  part.centre_ -= first_solved();
  part.mirrored_ = false;
  return part;
}

double Axis::narrowest() const {
  double least = cell(0);
  for (int i = 1; i < cells(); ++i) {
    least = std::min(least, cell(i));
  }
  return least;
}

double Axis::cell_at(double x) const {
  return cell(static_cast<int>(std::upper_bound(x_.begin() + 1, x_.end() - 1, x) - x_.begin()) - 1);
}

Weights<3> Axis::spline_at(double x) const {
  x = std::clamp(x, middle(0), middle(cells() - 1));
  const auto above =
      static_cast<int>(std::upper_bound(x_.begin() + 1, x_.end() - 1, x) - x_.begin());
  const int node = std::clamp(above - int{x < middle(above - 1)}, 1, cells() - 1);
  const double before = cell(node - 1), way = 2 * (x - middle(node - 1));
  const double t = way / (before + std::sqrt(before * before + (cell(node) - before) * way));
  return {node - 1, {(1 - t) * (1 - t) / 2, 0.5 + t * (1 - t), t * t / 2}};
}

double Axis::position(double node) const {
  const int nearest = std::clamp(static_cast<int>(std::floor(node + 0.5)), 1, cells() - 1);
  const double t = node + 0.5 - nearest, before = cell(nearest - 1),
               growth = cell(nearest) - before;
  return middle(nearest - 1) + t * (before + t * growth / 2);
}

} // namespace aqwake::state
