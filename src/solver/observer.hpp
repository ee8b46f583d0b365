#pragma once

#include "state/problem.hpp"

#include <array>
#include <complex>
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
  std::vector<std::vector<std::complex<double>>> envelopes; ///< â of each, laid out alike

  const std::vector<double>& operator[](Field field) const {
    return values[static_cast<std::size_t>(field)];
  }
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

/// The particles inside the walls, with momenta synchronised. Empty before the beam's start.
struct BeamReport {
  BeamMoments all, core;
  double outside = 0; ///< weight now beyond the wall
  /// Weight and Σ weight·γ that stopped or left the window's back on the way to the next step.
  double lost = 0, lost_gamma = 0;
  double radiated = 0;              ///< Σ weight·Δγ radiated on the way to the next step
  std::vector<double> layer_weight; ///< the weight nearest to each layer, from layer 0
};

/// Sums over a layer's nodes for one polarisation: ∫E² dx, ∫x E² dx and ∫x² E² dx.
struct LightMoments {
  double power = 0, first = 0, second = 0;
};

/// One layer of a run with resolved lasers. Index 0 is E_x and 1 is E_y.
struct LightLayer {
  std::array<LightMoments, 2> moments;
};

/// One layer of an envelope. `moments` are ∫|â|², ∫x|â|² and ∫x²|â|² over its area or width.
struct EnvelopeLayer {
  LightMoments moments;
  double on_axis = 0; ///< |â|
  double energy = 0;  ///< ∫|(∂ξ + i k₀) â|²/2, per unit of ζ
};

struct JetPoint {
  double x = 0; ///< signed; the radius if a cylindrical jet has three momenta
  double px = 0;
  double pz = 0;
  double gamma = 1;
};

/// Energy obeys d(in_window + envelopes)/ds + wake + wall + trapped + beam_work = 0; in QSA without
/// `in_window`.
struct EnergyReport {
  double wake = 0;      ///< left behind through the window's back, per unit of s
  double wall = 0;      ///< given to the walls by jets, per unit of s
  double trapped = 0;   ///< kinetic, handed from jets to trapped electrons, per unit of s
  double envelopes = 0; ///< in all envelope lasers
  double beam_work = 0; ///< ∫ j_z E_z of all beams, rigid ones too, per unit of s
  double in_window = 0; ///< field and plasma energy that crosses the plane s within the window
};

struct StepReport {
  std::vector<double> axis_ez; ///< from layer 0
  EnergyReport energy;

  int jets_capped = 0; ///< jets whose v_z/(1 − v_z) met Model::max_acceleration
  int jets_lost = 0;   ///< jets whose γ − p_z met its floor, past which they are not followed
  double capped_charge = 0; ///< of both kinds, per unit of s
  /// The largest ζ·v_z/(1 − v_z) of a jet with v_z > 2/3. Where it exceeds 2n/(−dn/ds), that jet
  /// outruns the wake of a down-ramp and would be trapped.
  double fastest_jet = 0;

  /// The weight that this step hands to the trapped beam, where it counts from the next step on.
  double trapped = 0;
  /// The weight of the electron jets that leave the window's back, per unit of s.
  double electrons_out = 0;

  std::vector<BeamReport> beams; ///< one for each of Problem::beams; a rigid beam's never changes

  std::vector<LightLayer> light; ///< from layer 0; empty without resolved lasers
  /// E_x and E_y on each laser's own axis, `[laser][layer]`.
  std::vector<std::vector<std::array<double, 2>>> laser_axis;
  std::vector<std::vector<EnvelopeLayer>> envelopes; ///< `[envelope][layer]`, from layer 0
  /// Output steps only: `[tracked jet][layer]`, from layer 0.
  std::vector<std::vector<JetPoint>> jet_paths;
};

/// Receives a run's results, on one thread. Several steps are under way at once, so their blocks
/// interleave; those of one step come in order, from layer 0, and then its `step_done`.
/// Steps finish in order.
class Observer {
public:
  virtual ~Observer() = default;

  /// For steps with `show_fields`.
  virtual void fields(const state::Step& /*step*/, const FieldBlock& /*block*/) {}
  /// For steps with `show_particles`: some of a beam's particles, with momenta synchronised, those
  /// beyond the wall included. Rigid beams are not reported; theirs are in the Problem.
  virtual void particles(const state::Step& /*step*/, std::size_t /*beam*/,
                         const std::vector<state::BeamParticle>& /*particles*/) {}
  virtual void step_done(const state::Step& /*step*/, const StepReport& /*report*/) {}
};

} // namespace aqwake::solver
