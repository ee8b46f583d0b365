#include "volume_constants.hpp"

#include "common/constants.hpp"
#include "eigenvectors.hpp"
#include "transfer.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::solver {
namespace {

using namespace kernels;
using volume::AxisRow;

class AxisRows {
public:
  explicit AxisRows(const state::Axis& axis)
      : rows_(count_of<AxisRow>, std::vector<double>(axis.cells() + 1, 0)) {
    AxisRows& rows = *this;
    rows[AxisRow::position] = axis.x();
    const auto per_dual = [&](int i) { return axis.dual(i) > 0 ? 1 / axis.dual(i) : 0; };
    for (int i = 0; i < axis.cells(); ++i) {
      rows[AxisRow::cell][i] = axis.cell(i);
      rows[AxisRow::dual][i] = axis.dual(i);
      rows[AxisRow::sides][i] = i == 0 && axis.starts_at_mirror() ? 2 : 1;
      rows[AxisRow::per_cell][i] = 1 / axis.cell(i);
      rows[AxisRow::per_dual][i] = per_dual(i);
      rows[AxisRow::rim][i] = std::abs(axis.middle(i)) > 0.8 * axis.wall() ? 1 : 0;
      rows[AxisRow::node_below][i] = i > 0 ? per_dual(i) / axis.cell(i - 1) : 0;
      rows[AxisRow::node_above][i] = per_dual(i) / axis.cell(i);
      rows[AxisRow::cell_below][i] = per_dual(i) / axis.cell(i);
      rows[AxisRow::cell_above][i] = per_dual(i + 1) / axis.cell(i);
    }
  }
  std::vector<double>& operator[](AxisRow row) { return rows_[static_cast<int>(row)]; }

private:
  std::vector<std::vector<double>> rows_;
};

volume::Axis load_axis(const volume::Arrays& arrays, int which, const state::Axis& axis) {
  AxisRows rows(axis);
  for (int row = 0; row < count_of<AxisRow>; ++row) {
    upload(slice(arrays.axis_rows, which, row), rows[static_cast<AxisRow>(row)]);
  }
  std::vector<Quad<double>> spans(axis.cells());
  for (int i = 1; i < axis.cells(); ++i) {
    spans[i] = {{axis.middle(i - 1), axis.cell(i - 1), axis.cell(i), axis.middle(i)}};
  }
  const bool mirrored = axis.starts_at_mirror();
  if (mirrored) {
    spans[0] = {{-axis.middle(0), axis.cell(0), axis.cell(0), axis.middle(0)}};
  }
  upload(slice(arrays.spans, which), spans);

  volume::Axis own;
  own.cells = axis.cells();
  own.wall = axis.wall();
  own.mirrored = mirrored;
  own.high = axis.middle(axis.cells() - 1);
  own.low = mirrored ? -own.high : axis.middle(0);
  own.per_bin = 1 / axis.narrowest();
  own.centre = axis.centre();
  std::vector<std::uint16_t> bins;
  for (int node = mirrored ? 0 : 1;
       static_cast<double>(bins.size()) <= (own.high + own.wall) * own.per_bin;) {
    while (node + 1 < own.cells &&
           axis.middle(node) < static_cast<double>(bins.size()) / own.per_bin - own.wall) {
      ++node;
    }
    bins.push_back(static_cast<std::uint16_t>(node));
  }
  upload(slice(arrays.bins, which), bins);
  const state::Weights<4> zero = state::cubic_at(axis.x(), 0);
  own.first_at_zero = zero.first;
  std::copy(zero.of.begin(), zero.of.end(), own.at_zero);
  own.rows = slice(arrays.axis_rows, which).data;
  own.row_stride = static_cast<int>(arrays.axis_rows.extents[2]);
  own.spans = slice(arrays.spans, which).data;
  own.bins = slice(arrays.bins, which).data;
  return own;
}

/// −∂y² is symmetric once its rows are scaled by the roots of their widths.
void load_modes(const volume::Arrays& arrays, const state::Axis& axis, bool cells) {
  AxisRows rows(axis);
  const std::vector<double>& below = rows[cells ? AxisRow::cell_below : AxisRow::node_below];
  const std::vector<double>& above = rows[cells ? AxisRow::cell_above : AxisRow::node_above];
  const std::vector<double>& width = rows[cells ? AxisRow::cell : AxisRow::dual];
  const int first = cells || axis.starts_at_mirror() ? 0 : 1, end = axis.cells();
  std::vector<double> diagonal, beside;
  for (int j = first; j < end; ++j) {
    diagonal.push_back(below[j] + above[j]);
    beside.push_back(-std::sqrt(above[j] * below[j + 1]));
  }
  const Spectrum spectrum = spectrum_of(diagonal, beside);
  const std::size_t stride = arrays.mesh.stride;
  std::vector<double> values(stride, 1), to(end * stride, 0), back(end * stride, 0);
  for (int mode = first; mode < end; ++mode) {
    values[mode] = std::max(spectrum.values[mode - first], 0.0);
    for (int j = first; j < end; ++j) {
      const double component = spectrum.vectors[mode - first][j - first];
      to[j * stride + mode] = component * std::sqrt(width[j]);
      back[mode * stride + j] = component / std::sqrt(width[j]);
    }
  }
  upload(slice(arrays.eigenvalues, cells), values);
  upload(slice(arrays.transforms, cells, 0), to);
  upload(slice(arrays.transforms, cells, 1), back);
}

void load_homes(volume::Arrays& arrays, const state::Problem& problem, const JetOrder& order) {
  std::vector<JetReal> homes(order.size(), 0);
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
    arrays.warm |= !family.pz.empty();
    // The weightless jets that fill the last tile go along with the last real one.
    for (std::size_t k = 0; k < std::size_t(order.tiles(f)) * tile_jets; ++k) {
      const std::size_t j = std::min(k, family.size() - 1);
      const auto set = [&](JetComponent component, double value) {
        homes[order.offset(order.first_tile(f) * tile_jets + static_cast<int>(k), component)] =
            JetReal(value);
      };
      set(JetComponent::x, family.x[j]);
      set(JetComponent::y, family.y[j]);
      set(JetComponent::flux, k == j ? family.volume[j] : 0);
      if (!family.pz.empty()) {
        set(JetComponent::px, family.px[j]);
        set(JetComponent::py, family.py[j]);
        set(JetComponent::psi, family.thermal_energy(j) - family.pz[j]);
      }
    }
  }
  upload(slice(arrays.homes), homes);
  upload(slice(arrays.tracked), problem.tracked_jets);
}

} // namespace

void load_volume_constants(volume::Arrays& arrays, const state::Problem& problem,
                           const JetOrder& order) {
  const auto& axes = problem.grid.axes();
  const state::Axis x = axes[0].solved(), y = axes[1].solved();
  volume::Mesh& mesh = arrays.mesh;
  mesh.images = problem.grid.images();
  mesh.first_node[0] = axes[0].first_solved();
  mesh.first_node[1] = axes[1].first_solved();
  mesh.x = load_axis(arrays, 0, x);
  mesh.y = load_axis(arrays, 1, y);
  mesh.stride = static_cast<int>(volume::stride_of(y.cells()));
  mesh.least_eigenvalue = std::pow(constants::pi / 2 / std::max(x.wall(), y.wall()), 2);
  mesh.largest_eigenvalue = std::pow(2 / std::min(x.narrowest(), y.narrowest()), 2);
  load_modes(arrays, y, false);
  load_modes(arrays, y, true);
  load_homes(arrays, problem, order);
  const auto side = static_cast<int>(std::lround(std::sqrt(problem.plasma.families[0].per_cell)));
  for (int k = 0; k < side; ++k) {
    const double off_middle = std::abs((k + 0.5) / side - 0.5);
    arrays.edge_spread += off_middle * (1 - off_middle) / side;
  }
  arrays.separable = problem.plasma.volume_profile.separable;

  // Faster keeps a long window stable, and slower keeps Gauss's law better.
  double kp = 0;
  for (const state::Step& step : problem.steps) {
    kp = std::max(kp, std::sqrt(step.peak_density));
  }
  arrays.handover =
      std::min((kp * problem.grid.length() > 50 ? 0.3 : 0.1) * kp, 0.5 / problem.grid.dzeta());
}

} // namespace aqwake::solver
