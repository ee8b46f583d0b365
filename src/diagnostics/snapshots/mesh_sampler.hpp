#pragma once

#include "input/deck/config.hpp"
#include "io/openpmd/openpmd_writer.hpp"
#include "solver/observer.hpp"

#include <vector>

namespace aqwake::diagnostics {

/// One uniform mesh that fields are written on, with the linear interpolation from the grid's
/// nodes.
class MeshCut {
public:
  /// A plane of a volume passes through the grid's centre.
  MeshCut(const state::Problem& problem, const io::MeshGrid& mesh, std::string suffix);

  const io::MeshGrid& mesh() const { return mesh_; }
  const std::string& suffix() const { return suffix_; } ///< of its records' names
  /// Fills the mesh's rows from a layer.
  void sample(const double* on_nodes, double* rows) const;

private:
  io::MeshGrid mesh_;
  std::string suffix_;
  std::vector<state::Weights<2>> in_x_, in_y_;
  std::size_t nodes_y_ = 1;
};

/// The cropped and thinned meshes of the output: one, or the two planes of a volume.
class MeshSampler {
public:
  /// Throws InputError if the crop leaves nothing.
  MeshSampler(const state::Problem& problem, const input::Config& config);

  const std::vector<MeshCut>& cuts() const { return cuts_; }
  bool keeps(int layer) const {
    return layer >= first_layer_ && layer <= last_layer_ && (layer - first_layer_) % stride_ == 0;
  }

private:
  int first_layer_, last_layer_, stride_;
  std::vector<MeshCut> cuts_;
};

/// ψ on one layer from W = −∂ψ/∂x, zero at the wall. Without an axis it takes the mean of the
/// integrals from both walls, which keeps a symmetric wake symmetric.
void wake_potential(const state::Grid& grid, const double* focusing, double* psi);

} // namespace aqwake::diagnostics
