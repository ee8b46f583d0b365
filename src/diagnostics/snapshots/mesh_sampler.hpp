#pragma once

#include "input/deck/config.hpp"
#include "io/openpmd/openpmd_writer.hpp"
#include "solver/observer.hpp"

#include <vector>

namespace aqwake::diagnostics {

/// Linear interpolation from a grid's nodes to evenly spaced positions.
class UniformRows {
public:
  UniformRows(const state::Grid& grid, double first, double spacing, int count);

  std::size_t size() const { return below_.size(); }
  template <class Out>
  void sample(const double* on_nodes, Out* rows) const {
    for (std::size_t row = 0; row < size(); ++row) {
      const double* pair = on_nodes + below_[row];
      rows[row] = static_cast<Out>(pair[0] + fraction_[row] * (pair[1] - pair[0]));
    }
  }

private:
  std::vector<int> below_;
  std::vector<double> fraction_;
};

/// The uniform, cropped and thinned mesh that fields are written on.
class MeshSampler {
public:
  /// Throws InputError if the crop leaves nothing.
  MeshSampler(const state::Problem& problem, const input::Config& config);

  const io::MeshGrid& mesh() const { return mesh_; }
  bool keeps(int layer) const {
    return layer >= first_layer_ && layer <= last_layer_ && (layer - first_layer_) % stride_ == 0;
  }
  const UniformRows& rows() const { return rows_; }

private:
  int first_layer_, last_layer_, stride_;
  io::MeshGrid mesh_;
  UniformRows rows_;
};

/// ψ on one layer from W = −∂ψ/∂x, zero at the wall. Planar geometry takes the mean of the
/// integrals from both walls, which keeps a symmetric wake symmetric.
void wake_potential(const state::Grid& grid, const double* focusing, double* psi);

} // namespace aqwake::diagnostics
