#pragma once

#include "kernels/geometry/mesh.hpp"

/// Names of the slots in the solver's arrays. In a cylinder, x stands for r and y for φ.
namespace aqwake::kernels {

template <class Enum>
inline constexpr int count_of = static_cast<int>(Enum::count);

/// Jets are stored in tiles, each component of a tile in one run of this length.
inline constexpr int tile_jets = 64;

/// The components of a jet, of which a model uses the first four, five (third momentum) or six
/// (the same in a cylinder, where jets move in Cartesian x and y to pass the axis safely).
/// `psi` is γ − p_z − 1 and `flux` the weight Q; a history holds the mean of aQ in its place.
enum class JetComponent { x, px, psi, flux, py, y };

/// Where the first component of the jet at `place` lies.
constexpr int jet_offset(int place, int components) {
  return place / tile_jets * tile_jets * components + place % tile_jets;
}

/// Constants of the grid, one value a node. A stencil has three rows: below, at and above.
enum class Table {
  x,
  volume,
  per_volume,
  inner_volume, ///< the part of `volume` that lies below the node
  per_area,     ///< 1/(2πr), zero on the axis; one in a plane
  half_cell,    ///< half the way to the next node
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

/// A lane's arrays over the nodes. W = E_x − B_y and V = E_y + B_x are the forces on a charge that
/// moves at c. A suffix 1 or 2 counts layers back from the one being solved.
enum class Row {
  // The newest fields, the same one layer back, and the extrapolation to the layer between.
  ex,
  ez,
  w,
  ex1,
  ez1,
  w1,
  ex_guess,
  ez_guess,
  w_guess,
  // This layer's sources.
  jx,
  jz,
  chi,
  rho,
  electrons,
  ions,
  beam_jx,
  source,
  // The in-plane wave equation: for B_y, or for E_x in the paper's scheme.
  diagonal,
  solution,
  wave1,
  wave2,
  jx1,
  chi1,
  rest1,
  ds_b1,
  slip1,
  vacuum,      ///< one in the gap between plasma and wall, zero in and within the plasma
  gap_field,   ///< ∫∂sB dζ in that gap
  beam_growth, ///< of the beams' current, which their j_x supplies
  lost_slope,  ///< two numbers: the mean ∂x E_z that a plane's walls forbid, and its sum over ζ
  // The out-of-plane fields, from the vector potential A_y.
  ey,
  bz,
  v,
  bz1,
  v1,
  bz_guess,
  v_guess,
  jy,
  a_diagonal,
  a_solution,
  a1,
  a2,
  a3,
  a_felt,
  // The paper's equation for E_z.
  z_diagonal,
  z_solution,
  ez2,
  // Resolved light.
  ez_drive1,
  ez_pull1,
  light_source,
  light_wake1,
  light_wake2,
  light_a_source,
  light_a_wake1,
  light_a_wake2,
  light_potential1,
  light_b1,
  light_rest1,
  // Envelopes, with Φ = Σ|â|²/2.
  envelope_chi,
  envelope_chi1,
  phi,
  phi1,
  phi_dx,
  phi_dzeta,
  phi_half_dzeta,
  // Stands in for every Memory in a quasistatic run.
  forgotten_b,
  forgotten_e,
  forgotten_j,
  forgotten_wave,
  forgotten_beam,
  forgotten_a,
  forgotten_a_wave,
  forgotten_z_wave,
  forgotten_phi,
  count
};

/// What a layer keeps from step to step on the nodes. The paper's scheme keeps E_z in `mean_e` and
/// ρ + j_z in `mean_j`. Before the first step the two `wave`s hold the lasers.
/// `mean_psi` is one number, on the axis.
enum class Memory {
  mean_b,
  mean_e,
  mean_j,
  wave,
  mean_beam,
  mean_a,
  a_wave,
  z_wave,
  mean_phi,
  mean_psi,
  count
};

/// A lane's complex arrays for each envelope. `a` is first its system's right-hand side.
enum class EnvelopeRow { a, a1, a2, diagonal, count };

/// What beams deposit; `slip` is ρ − j_z.
enum class BeamSource { jz, slip, jy, count };

/// The quads of a block's record: {E_x, E_z, W, ρ}, {E_y, B_z, V, –}, {n_e, n_i, –, –} and
/// {∂xΦ, ∂ζΦ, –, –}.
enum class Record { in_plane, out_of_plane, densities, ponderomotive, count };

/// A layer's summary. Runs with lasers add the rest, and then E_x and E_y on each laser's axis.
enum class Summary {
  axis_ez,
  poynting,
  beam_work,
  x_power,
  x_first,
  x_second,
  y_power,
  y_first,
  y_second,
  count
};

/// Sums over a sweep, for each part of the jets.
enum class Tally {
  kinetic,
  wall,
  capped,
  lost,
  capped_flux,
  fastest,
  trapped,
  trapped_energy,
  count
};

/// Weighted sums over a beam's particles, taken about the beam's start values.
enum class Moment { weight, x, px, xx, xpx, pxpx, y, py, yy, ypy, pypy, z, zz, g, gg, count };

/// A beam's sums over a sweep: the moments of all, those of its core, and these.
enum class BeamTally { outside = 2 * count_of<Moment>, radiated, count };

} // namespace aqwake::kernels
