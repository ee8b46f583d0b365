#pragma once

#include "input/deck/config.hpp"
#include "io/openpmd/openpmd_writer.hpp"
#include "solver/observer.hpp"

#include <functional>
#include <vector>

namespace aqwake::diagnostics {

/// One component of the mesh output, and how it follows from the solver's fields.
struct MeshRecord {
  using Fill =
      std::function<void(const solver::FieldBlock& block, std::size_t offset, double* on_nodes)>;

  io::MeshComponent component;
  /// Fills `on_nodes` with the layer that starts at `offset` in the block's arrays. It is empty for
  /// a component that the model leaves at zero.
  Fill fill;
};

/// The components of `output.fields`. They keep a reference to the problem.
std::vector<MeshRecord> mesh_records(const state::Problem& problem, const input::Config& config);

} // namespace aqwake::diagnostics
