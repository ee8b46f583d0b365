#pragma once

#include "kernels/beams/beam_particle.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::state {

using kernels::BeamParticle;

/// The noise-free current of a rigid beam, on the part of the grid that it covers.
struct RigidCurrent {
  int first_layer = 1, layers = 0;
  int first_node = 0, nodes = 0;
  /// Signed j_z in e n₀ c, `[layer * nodes + node]`. Σ jz·Grid::volume is the layer's current.
  std::vector<double> jz;
  double rotation = 0; ///< dφ/ds: j_φ = rotation·r·j_z
};

struct Beam {
  std::string name;
  double charge = -1; ///< of one real particle, in e
  double mass = 1;    ///< in m_e
  /// Planar geometry: the extent in y, in 1/k_p, that the beam's charge and current refer to.
  /// A macro-particle stands for weight·depth·Units::particles real ones.
  double depth = 1;

  /// As loaded: inside the window in ζ, with pz > 0, `s` that of `start_step` and `index` their
  /// place here. Those of a rigid beam only describe it; the solver does not touch them.
  std::vector<BeamParticle> particles;
  std::vector<std::uint64_t> ids; ///< by BeamParticle::index
  std::optional<RigidCurrent> rigid;

  int start_step = 0;
  /// The beam that takes the electrons which the wake traps. It is the problem's last, starts empty
  /// and has no `ids`. It needs AQSA and the conservative scheme.
  bool trapped = false;
  bool test = false; ///< feels the fields and drives none
  /// Radiation reaction: dγ/ds = −radiation·γ²·F², with F the transverse force on a unit charge.
  /// It is (2/3)·k_p·r_e·charge⁴/mass³, or zero to leave it out.
  double radiation = 0;
  std::optional<std::array<double, 2>> core; ///< ζ from, to
};

} // namespace aqwake::state
