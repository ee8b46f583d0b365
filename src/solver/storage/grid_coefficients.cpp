#include "grid_coefficients.hpp"

#include "kernels/core/array.hpp"
#include "kernels/geometry/coefficients.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace aqwake::solver {
namespace {

using kernels::GridCoefficient;
using Weights = std::array<double, 3>;
using Pair = std::array<double, 2>; ///< weights on the nodes below and above a cell

/// Finite volumes between the nodes. A vector's divergence and a scalar's mean live on these cells,
/// and their differences back on the nodes. The means give each cell exactly the charge that was
/// deposited in it, so a beam narrower than a cell still has the right field outside.
class Cells {
public:
  explicit Cells(const state::Grid& grid) : grid_(grid), x_(grid.x()), inner_(grid.nodes(), 0) {
    for (int l = 1; l <= last(); ++l) {
      inner_[l] = cell_volume(l - 1) - (grid.volume()[l - 1] - inner_[l - 1]);
    }
  }

  int last() const { return grid_.nodes() - 1; }
  bool on_axis(int l) const { return l == 0 && has_axis(grid_.geometry()); }
  bool on_wall(int l) const { return l == last() || (l == 0 && !on_axis(l)); }
  double inner_volume(int l) const { return inner_[l]; }
  /// The surface at x.
  double area(double x) const {
    return has_axis(grid_.geometry()) ? 2 * x * grid_.volume_between(0, 1) : 1;
  }

  /// ∂x div, where the divergence is zero on the walls.
  Weights vector_laplacian(int l) const {
    return difference(l, [&](int cell) {
      return Pair{-area(x_[cell]) / cell_volume(cell), area(x_[cell + 1]) / cell_volume(cell)};
    });
  }

  /// ∂x of a density that is zero on the walls.
  Weights gradient(int l) const {
    return difference(l, [&](int cell) {
      const double upper = inner_[cell + 1] / cell_volume(cell);
      return Pair{1 - upper, upper};
    });
  }

  /// The net flow out of the space between the middles of the cells beside a node.
  Weights divergence(int l) const {
    return outflow(l, [&](int cell) {
      const double surface = area(middle(cell));
      return Pair{surface / 2, surface / 2};
    });
  }

  /// ∂x of a scalar that is even about the axis and the walls.
  Weights derivative(int l) const {
    const double per_width = l == 0 || l == last() ? 0 : 1 / (x_[l + 1] - x_[l - 1]);
    return {-per_width, 0, per_width};
  }

  Weights scalar_laplacian(int l) const {
    return outflow(l, [&](int cell) {
      const double conductance = area(middle(cell)) / (x_[cell + 1] - x_[cell]);
      return Pair{-conductance, conductance};
    });
  }

private:
  double cell_volume(int cell) const { return grid_.volume_between(x_[cell], x_[cell + 1]); }
  /// Clamped to the ends of the grid.
  double middle(int cell) const {
    return cell < 0 ? x_.front() : cell == last() ? x_.back() : (x_[cell] + x_[cell + 1]) / 2;
  }

  /// The cell above node l less the one below, over `measure`.
  template <class OnCell>
  Weights across(int l, double measure, const OnCell& on_cell) const {
    const Pair none{0, 0};
    const auto below = l > 0 ? on_cell(l - 1) : none;
    const auto above = l < last() ? on_cell(l) : none;
    return {-below[0] / measure, (above[0] - below[1]) / measure, above[1] / measure};
  }
  template <class OnCell>
  Weights difference(int l, const OnCell& on_cell) const {
    return on_axis(l) ? Weights{} : across(l, middle(l) - middle(l - 1), on_cell);
  }
  template <class OnCell>
  Weights outflow(int l, const OnCell& on_cell) const {
    return across(l, grid_.volume_between(middle(l - 1), middle(l)), on_cell);
  }

  const state::Grid& grid_;
  const std::vector<double>& x_;
  std::vector<double> inner_;
};

} // namespace

std::vector<std::vector<double>> grid_coefficients(const state::Grid& grid) {
  std::vector<std::vector<double>> tables(kernels::count_of<GridCoefficient>,
                                          std::vector<double>(grid.nodes()));
  const Cells cells(grid);
  const std::vector<double>& x = grid.x();
  for (int l = 0; l < grid.nodes(); ++l) {
    const auto set = [&](GridCoefficient table, double value) {
      tables[static_cast<int>(table)][l] = value;
    };
    const auto set_stencil = [&](GridCoefficient first, const Weights& weights) {
      for (int k = 0; k < 3; ++k) {
        tables[static_cast<int>(first) + k][l] = weights[k];
      }
    };
    const bool axis = cells.on_axis(l);
    const bool wall = cells.on_wall(l);
    set(GridCoefficient::x, x[l]);
    set(GridCoefficient::volume, grid.volume()[l]);
    set(GridCoefficient::per_volume, 1 / grid.volume()[l]);
    set(GridCoefficient::inner_volume, cells.inner_volume(l));
    set(GridCoefficient::per_area, axis ? 0 : 1 / cells.area(x[l]));
    set(GridCoefficient::half_cell, l < cells.last() ? (x[l + 1] - x[l]) / 2 : 0);
    const int from_wall = std::min(cells.last() - l, has_axis(grid.geometry()) ? grid.nodes() : l);
    if (from_wall > 1) {
      set(GridCoefficient::cell_squared, std::pow((x[l + 1] - (axis ? -x[1] : x[l - 1])) / 2, 2));
    }
    set(GridCoefficient::interior, wall ? 0 : 1);

    const Weights held_at_zero{0, -1, 0};
    const Weights vector = axis ? held_at_zero : cells.vector_laplacian(l);
    set_stencil(GridCoefficient::free_below, vector);
    set_stencil(GridCoefficient::pinned_below, wall ? held_at_zero : vector);
    set_stencil(GridCoefficient::scalar_below, wall ? held_at_zero : cells.scalar_laplacian(l));
    set_stencil(GridCoefficient::gradient_below, cells.gradient(l));
    set_stencil(GridCoefficient::divergence_below, cells.divergence(l));
    set_stencil(GridCoefficient::derivative_below, cells.derivative(l));
  }
  return tables;
}

} // namespace aqwake::solver
