#pragma once

#include "kernels/core/quad.hpp"
#include "kernels/core/registry.hpp"
#include "kernels/geometry/mesh.hpp"

/// In a cylinder, x stands for r and y for φ. W = E_x − B_y and V = E_y + B_x are the forces on a
/// charge that moves at c. A suffix 1, 2 or 3 counts layers back from the one being solved, and a
/// `mean` is the running mean over earlier steps from which ∂s is taken.
namespace aqwake::kernels {

/// The components of the quads in which jets and beams gather fields.
enum class InPlane { ex, ez, w, rho };
enum class OutOfPlane { ey, bz, v };

/// What both schemes have.
struct FieldArrays : ArrayGroup {
  explicit FieldArrays(Registry& registry) : ArrayGroup(registry, registry.sizes().has_lines()) {}

  NodeField ex = node_field(), ez = node_field(), w = node_field();
  NodeField ex1 = node_field(), ez1 = node_field(), w1 = node_field();

  NodeField jx = node_field(), jz = node_field(), chi = node_field(), rho = node_field();
  NodeField jx1 = node_field(), chi1 = node_field();
  NodeField background = node_field();                     ///< the charge of immobile ions
  NodeField electrons = node_field(), ions = node_field(); ///< only on steps that show fields
  NodeField beam_jx = node_field();

  /// The unknown of the in-plane wave equation: B_y, or E_x in the paper's scheme.
  NodeField wave = node_field(), wave1 = node_field(), wave2 = node_field();
  NodeField temporary = node_field();
  NodeField spare = node_field(); ///< takes what is written and never used

  History wave_memory = history("wave"); ///< see WaveEquation
  History mean_e = history("mean_e");    ///< E_x, or E_z in the paper's scheme
  History mean_j = history("mean_j");    ///< j_x, or ρ + j_z in the paper's scheme
};

struct ConservativeArrays : ArrayGroup {
  explicit ConservativeArrays(Registry& registry)
      : ArrayGroup(registry, registry.sizes().has_lines() && !registry.sizes().physics.paper) {}

  /// The extrapolation to the middle of the layer.
  NodeField ex_guess = node_field(), ez_guess = node_field(), w_guess = node_field();
  NodeField rest1 = node_field();
  NodeField ds_b1 = node_field();     ///< ∂s(B + αW)
  NodeField vacuum = node_field();    ///< one in the gap between plasma and wall, else zero
  NodeField gap_field = node_field(); ///< ∫∂sB dζ in that gap
  History mean_b = history("mean_b");

  /// The mean ∂x E_z that a plane's walls forbid, and its sum over the layers so far.
  struct LostSlope {
    double latest = 0, sum = 0;
  };
  Array<LostSlope> lost_slope = along_xi("lost_slope");
};

/// For the corrections of the light-front scheme.
struct CorrectionArrays : ArrayGroup {
  explicit CorrectionArrays(Registry& registry)
      : ArrayGroup(registry, registry.sizes().has_lines() && registry.sizes().physics.light_front) {
  }

  NodeField force_ex = node_field(), force_ez = node_field(), force_w = node_field();
  NodeField change = node_field(); ///< of W, towards Gauss's law
  NodeField zeros = node_field();
  NodeField held = node_field();              ///< ρ − j_z
  History mean_slope = history("mean_slope"); ///< of E_z along x
};

/// For the plasma's own motion through tilted steps.
struct FrontArrays : ArrayGroup {
  explicit FrontArrays(Registry& registry)
      : ArrayGroup(registry, registry.sizes().physics.tilt > 0 || !registry.sizes().has_lines()) {}

  History mean_background = sizes().has_lines() ? history("mean_background") : History{};
  /// Lane, layer: the density at one x, from the profile.
  Array<double, 2> profile = along_xi("front_profile", sizes().layers + 1);
  /// That density as the differences in s carry it, and the factor that it has just been given.
  struct Undisturbed {
    double density = 0, factor = 1;
  };
  Array<Undisturbed> undisturbed = along_xi("undisturbed");
  /// Layer, {mean, last}.
  Array<double, 2> mean_undisturbed = along_s("undisturbed_density", 2);
};

struct PaperArrays : ArrayGroup {
  explicit PaperArrays(Registry& registry) : ArrayGroup(registry, registry.sizes().physics.paper) {}

  NodeField new_ez = node_field(), ez2 = node_field();
  NodeField no_chi = node_field(); ///< zeros
  History ez_memory = history("z_wave");
};

struct OutOfPlaneArrays : ArrayGroup {
  explicit OutOfPlaneArrays(Registry& registry)
      : ArrayGroup(registry,
                   registry.sizes().has_lines() && registry.sizes().physics.out_of_plane) {}

  NodeField ey = node_field(), bz = node_field(), v = node_field(), jy = node_field();
  NodeField bz1 = node_field(), v1 = node_field();
  NodeField bz_guess = node_field(), v_guess = node_field();
  /// The vector potential A_y, and what the jets' pushes so far add up to.
  NodeField a = node_field(), a1 = node_field(), a2 = node_field(), a3 = node_field();
  NodeField a_felt = node_field();
  History mean_a = history("mean_a"), a_memory = history("a_wave");
};

/// For the beams' transverse current.
struct BeamCurrentArrays : ArrayGroup {
  explicit BeamCurrentArrays(Registry& registry)
      : ArrayGroup(registry,
                   registry.sizes().has_lines() && registry.sizes().physics.changing_beams) {}

  NodeField slip1 = node_field();
  NodeField growth = node_field(); ///< of the beams' current, which their j_x supplies
  History mean_jz = history("mean_beam");
  /// The ρ − j_z that a traced beam has deposited on its way to the next step.
  History crossed = sizes().physics.traced_beam ? history("crossed") : History{};
};

/// The quads of a block's record, and the components of the last two.
enum class Record { in_plane, out_of_plane, densities, ponderomotive, count };
enum class Densities { electrons, ions };
enum class PonderomotiveGradient { dx, dzeta };

/// Gauss's law is tested within 2, 4, 8 and 16 cells of the axis.
inline constexpr int gauss_radii = 4;
constexpr int gauss_cells(int radius) { return 2 << radius; }

struct LayerSummary {
  double axis_ez = 0, poynting = 0, beam_work = 0;
  double false_density[gauss_radii] = {}; ///< the mean of div W − ρ + j_z
};

/// The energy budget of the window ahead of a layer, per unit of s.
struct Station {
  double jets = 0, fields = 0;                   ///< what crosses the layer
  double rim = 0;                                ///< the part of `fields` that is near a wall
  double kinetic = 0, wall = 0, capped_flux = 0; ///< JetTally's sums so far
};

/// The layers from one Station to the next. The window's last layer has one too.
constexpr double station_spacing(double layers) { return layers > 1024 ? layers / 64 : 16; }

constexpr bool is_station(int layer, int layers) {
  return layer == layers || (layer > 0 && layer % static_cast<int>(station_spacing(layers)) == 0);
}

/// What finished layers leave for beams and observers.
struct RecordArrays : ArrayGroup {
  explicit RecordArrays(Registry& registry) : ArrayGroup(registry, registry.sizes().has_lines()) {}

  /// Lane, Record, layer in the block (0 is the one before it), node with a ghost at either end.
  Array<Quad<double>, 4> quads =
      scratch("record", count_of<Record>, block_layers + 1, sizes().nodes + 2);
  Array<LayerSummary, 2> summaries = along_xi("summaries", sizes().layers + 1);
  Array<Station, 2> stations = along_xi(
      "stations", std::floor(sizes().layers / std::floor(station_spacing(sizes().layers))) + 1);
};

} // namespace aqwake::kernels
