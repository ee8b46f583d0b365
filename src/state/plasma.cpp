#include "plasma.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::state {
namespace {

/// A plasma that touches the wall grows a mode there.
constexpr int empty_cells = 3;

/// The width that the jets of each cell stand for, such that they deposit an even density. Several
/// to a cell spill a share of it on the nodes beyond, which a second difference takes back.
std::vector<double> even_widths(const Axis& axis, int side) {
  double spill = 0;
  for (int k = 0; k < side / 2; ++k) {
    spill += std::pow(0.5 - (k + 0.5) / side, 2) / side;
  }
  std::vector<double> widths(axis.cells());
  for (int i = 0; i < axis.cells(); ++i) {
    widths[i] = axis.cell(i);
  }
  for (int pass = 0; pass < 16; ++pass) { // each gains a digit or so
    const std::vector<double> last = widths;
    for (int i = 1; i + 1 < axis.cells(); ++i) {
      widths[i] = axis.cell(i) - spill * (last[i - 1] - 2 * last[i] + last[i + 1]);
    }
  }
  return widths;
}

JetFamily make_volume_lattice(const Grid& grid, int per_cell,
                              const std::function<bool(double)>& occupied) {
  const auto side = static_cast<int>(std::lround(std::sqrt(per_cell)));
  const auto& [in_x, in_y] = grid.axes();
  const std::vector<double> dx = even_widths(in_x, side), dy = even_widths(in_y, side);
  JetFamily family;
  family.per_cell = per_cell;
  for (int a = std::max(in_x.first_solved(), 1) * side; a < (in_x.cells() - 1) * side; ++a) {
    for (int b = std::max(in_y.first_solved(), 1) * side; b < (in_y.cells() - 1) * side; ++b) {
      const double x = in_x.position((a + 0.5) / side), y = in_y.position((b + 0.5) / side);
      if (!occupied || occupied(std::hypot(x, y))) {
        family.x.push_back(x);
        family.y.push_back(y);
        family.rank_in_cell.push_back(2 * ((a + b) % 2) + a % 2);
        family.volume.push_back(dx[a / side] * dy[b / side] / per_cell);
      }
    }
  }
  return family;
}

} // namespace

JetFamily make_lattice(const Grid& grid, int per_cell,
                       const std::function<bool(double)>& occupied) {
  if (is_volume(grid.geometry())) {
    return make_volume_lattice(grid, per_cell, occupied);
  }
  JetFamily family;
  family.per_cell = per_cell;
  family.node_volume.assign(grid.nodes(), 0);
  std::vector<double> flow(grid.nodes(), 0);
  const int cells = grid.nodes() - 1;
  const int first_filled = has_axis(grid.geometry()) ? 0 : empty_cells;
  for (int cell = 0; cell < cells; ++cell) {
    // Jets move less than a wide cell, and two are enough to follow that.
    const double widening = (grid.x()[cell + 1] - grid.x()[cell]) / grid.dx();
    const int count =
        std::max(std::min(per_cell, 2), static_cast<int>(std::lround(per_cell / widening)));
    for (int k = 0; k < count; ++k) {
      const auto at = [&](double fraction) { return grid.position(cell + (k + fraction) / count); };
      const double x = at(0.5);
      const double volume = grid.volume_between(at(0), at(1));
      grid.deposit(x, volume, family.node_volume);
      grid.deposit(x, volume * x, flow, -1);
      if (cell >= first_filled && cell < cells - empty_cells && (!occupied || occupied(x))) {
        family.x.push_back(x);
        family.volume.push_back(volume);
        family.rank_in_cell.push_back(std::abs(2 * k - count + 1) - int{2 * k + 1 > count});
        family.jets_in_cell.push_back(count);
      }
    }
  }
  family.odd_node_volume = family.node_volume;
  for (int node = 1; has_axis(grid.geometry()) && node < cells - 1; ++node) {
    family.odd_node_volume[node] = flow[node] / grid.x()[node];
  }
  return family;
}

double JetFamily::thermal_energy(std::size_t jet) const {
  if (pz.empty()) {
    return 0;
  }
  const double squared = std::pow(px[jet], 2) + std::pow(py[jet], 2) + std::pow(pz[jet], 2);
  return squared / (1 + std::sqrt(1 + squared));
}

void Plasma::sample(const JetFamily& family, double s, std::vector<double>& density) const {
  density.resize(family.size());
  if (family.y.empty()) {
    profile_of(family)(s, family.x, density);
    return;
  }
  const VolumeProfile& own = volume_profile_of(family);
  const double along = own.separable ? own.along(s) : 1;
  for (std::size_t j = 0; j < family.size(); ++j) {
    density[j] = along * own.across(s, family.x[j], family.y[j]);
  }
}

std::size_t Plasma::jets() const {
  std::size_t count = 0;
  for (const JetFamily& family : families) {
    count += family.size();
  }
  return count;
}

} // namespace aqwake::state
