#pragma once

namespace aqwake::kernels {

/// Constants of the grid, one value a node. A stencil has three rows: below, at and above.
enum class GridCoefficient {
  x,
  volume,
  per_volume,
  inner_volume, ///< the part of `volume` that lies below the node
  per_area,     ///< 1/(2πr), zero on the axis; one in a plane
  half_cell,    ///< half the way to the next node
  cell_squared, ///< the square of the cells' width; zero near the walls
  interior,     ///< zero on a wall, else one
  // Δ⊥ − 1/r² of a field without divergence at the wall
  free_below,
  free_at,
  free_above,
  // Δ⊥ − 1/r² of a field that is zero there
  pinned_below,
  pinned_at,
  pinned_above,
  // Δ⊥ of a scalar that is zero there
  scalar_below,
  scalar_at,
  scalar_above,
  gradient_below,
  gradient_at,
  gradient_above,
  divergence_below,
  divergence_at,
  divergence_above,
  // ∂x of a smooth scalar
  derivative_below,
  derivative_at,
  derivative_above,
  count
};

} // namespace aqwake::kernels
