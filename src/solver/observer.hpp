#pragma once

#include "state/problem.hpp"

#include <array>
#include <cstddef>
#include <vector>

/// What the solver tells about a run: plain host data in plasma units. In cylindrical geometry x
/// stands for r and y for φ. Totals in planar geometry are per 1/k_p of depth.
namespace aqwake::solver {

enum class Field { ex, ey, ez, bx, by, bz, rho, electrons, ions };
inline constexpr std::size_t field_count = 9;

/// Consecutive layers of one step, on the grid's own nodes.
struct FieldBlock {
  int first_layer = 0;
  int layers = 0;
  /// `[layer * nodes + node]`. ey, bx and bz are empty without Model::out_of_plane. bz includes
  /// the external field, rho the beams; `ions` is the ions' charge density, mobile or not.
  std::array<std::vector<double>, field_count> values;
  Extensions modules;

  const std::vector<double>& operator[](Field field) const {
    return values[static_cast<std::size_t>(field)];
  }
};

/// The little that one output needs of a FieldBlock.
struct Excerpt {
  int output = 0; ///< which one, as the reducer and the observer agree
  int first_layer = 0, layers = 0;
  std::vector<double> values;
};

/// Crops and thins fields in the process that has solved them, so that only excerpts travel.
class FieldReducer {
public:
  virtual ~FieldReducer() = default;
  /// For steps with `show_fields`.
  virtual std::vector<Excerpt> reduce(const state::Step& step, const FieldBlock& block) const = 0;
};

/// Weighted means, and variances and covariances about them.
struct BeamMoments {
  struct Plane {
    double x = 0, p = 0;
    double xx = 0, xp = 0, pp = 0;
  };
  double weight = 0; ///< zero if there is no particle, and then so is the rest
  std::array<Plane, 2> plane;
  double zeta = 0, zeta_variance = 0;
  double gamma = 0, gamma_variance = 0;
};

/// The particles inside the walls, or in a drift all, with momenta synchronised. It is empty on
/// planes that do not have the beam.
struct BeamReport {
  BeamMoments all, core;
  std::array<double, 3> carried{}; ///< the mean of that vector
  double outside = 0;              ///< weight now beyond the wall
  /// Weight and Σ weight·γ that stopped or left the window's back on the way to the next step.
  double lost = 0, lost_gamma = 0;
  double drag_loss = 0; ///< Σ weight·Δγ that modules' forces took on the way to the next step
  std::vector<double> layer_weight; ///< the weight nearest to each layer, from layer 0
};

struct JetPoint {
  double x = 0; ///< signed; the radius if a cylindrical jet has three momenta
  double px = 0;
  double pz = 0;
  double gamma = 1;
};

/// Energy obeys d(in_window + in_modules)/ds + wake + wall + to_particles + beam_work = 0; in QSA
/// without `in_window`.
struct EnergyReport {
  double wake = 0;         ///< left behind through the window's back, per unit of s
  double wall = 0;         ///< given to the walls by jets, per unit of s
  double to_particles = 0; ///< kinetic, handed from jets to new particles, per unit of s
  double in_modules = 0;   ///< in the modules' own fields
  double beam_work = 0;    ///< ∫ j_z E_z of all beams, rigid ones too, per unit of s
  double in_window = 0;    ///< field and plasma energy that crosses the plane s within the window
};

inline constexpr std::array gauss_cells{2, 4, 8, 16};

/// The window from its front to a layer.
struct Station {
  int layer = 0;
  EnergyReport energy; ///< as if the window ended here; it holds only behind any laser
  double capped_charge = 0;
  double fields = 0,
         rim = 0; ///< the energy that fields carry across the layer, and that near a wall
};

struct StepReport {
  std::vector<double> axis_ez; ///< from layer 0
  EnergyReport energy;
  /// An undisturbed plasma is neutral only to round-off. Its fields hold less energy than this.
  double round_off = 0;
  std::vector<Station> stations; ///< some 64 at most; the last is the window's back
  /// `[layer][k]`: by how much the charge density within `gauss_cells[k]` of the axis falls short
  /// of what Gauss's law asks for the fields. In AQSA the true value is −∂s E_z.
  std::vector<std::array<double, gauss_cells.size()>> false_density;

  /// For modules: adds what lies in a layer to a term of the window and of the stations behind it.
  void add_energy(double EnergyReport::*term, int layer, double value) {
    energy.*term += value;
    for (auto station = stations.rbegin();
         value != 0 && station != stations.rend() && station->layer >= layer; ++station) {
      station->energy.*term += value;
    }
  }

  int jets_capped = 0; ///< jets whose v_z/(1 − v_z) met Model::max_dz_dzeta
  int jets_lost = 0;   ///< jets whose γ − p_z met its floor, past which they are not followed
  double capped_charge = 0; ///< of both kinds, per unit of s
  /// The largest ζ·v_z/(1 − v_z) of a jet with v_z > 2/3. Where it exceeds 2n/(−dn/ds), that jet
  /// outruns the wake of a down-ramp.
  double fastest_jet = 0;

  /// The weight that this step hands to a growing beam, where it counts from the next step on.
  /// A traced beam also gives weight back. For it, this is only what it loses for good, and
  /// `traced` is what it holds now.
  double born = 0, traced = 0;
  /// The weight of the electron jets that leave the window's back, per unit of s.
  double electrons_out = 0;

  std::vector<BeamReport> beams; ///< one for each of Problem::beams; a rigid beam's never changes

  /// Output steps only: `[tracked jet][layer]`, from layer 0.
  std::vector<std::vector<JetPoint>> jet_paths;
  Extensions modules;
};

/// Receives a run's results, on one thread. Several steps are under way at once, so their blocks
/// interleave; those of one step come in order, from layer 0, and then its `step_done`.
/// Steps finish in order.
class Observer {
public:
  virtual ~Observer() = default;

  /// What the FieldReducer has made of a block.
  virtual void fields(const state::Step& /*step*/, const Excerpt& /*excerpt*/) {}
  /// For steps with `show_particles`: some of a beam's particles, with momenta synchronised, those
  /// beyond the wall included. Rigid beams are not reported; theirs are in the Problem.
  virtual void particles(const state::Step& /*step*/, std::size_t /*beam*/,
                         const std::vector<state::BeamParticle>& /*particles*/) {}
  virtual void step_done(const state::Step& /*step*/, const StepReport& /*report*/) {}
};

} // namespace aqwake::solver
