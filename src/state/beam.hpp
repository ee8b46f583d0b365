#pragma once

#include "common/extensions.hpp"
#include "grid.hpp"
#include "kernels/beams/beam_particle.hpp"

#include <array>
#include <cstdint>
#include <limits>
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

  /// In a volume each of those nodes is a row of these, and the outermost hold zeros.
  int first_node_y = 0, nodes_y = 1;
  std::array<double, 2> centre{}; ///< of the rotation
  /// If there are any, `jz` has one layer, and each layer's current is that times its scale.
  std::vector<double> scales = {};

  /// Σ jz·Grid::volume in a layer that it covers, counted from the first.
  double current_in(int layer, const Grid& grid) const;
};

/// The layer on which a particle deposits.
int layer_of(const BeamParticle& particle, const Grid& grid);
/// The block in which a particle lies; past the last if it is behind the window.
int block_of(const BeamParticle& particle, const Grid& grid);

/// What every process knows of a whole beam as loaded, whichever of its particles it holds.
struct BeamCensus {
  std::size_t count = 0;
  double weight = 0;
  /// Weighted sums of ζ, γ, |x| + |y| and |p_x| + |p_y|.
  double zeta = 0, gamma = 0, position = 0, momentum = 0;
  BeamParticle first;
  std::vector<std::size_t> in_block; ///< empty if there is no particle

  void add(const BeamParticle& particle, const Grid& grid);
};

struct Beam {
  std::string name;
  double charge = -1; ///< of one real particle, in e
  double mass = 1;    ///< in m_e
  /// Planar geometry: the extent in y, in 1/k_p, that the beam's charge and current refer to.
  /// A macro-particle stands for weight·depth·Units::particles real ones.
  double depth = 1;

  BeamCensus census;
  /// Those of this process's slab, as loaded: inside the window in ζ, with pz > 0, `s` that of
  /// `start_step` and `index` their place in the whole beam. Those of a rigid beam only describe
  /// it, and are all kept.
  std::vector<BeamParticle> particles;
  /// By BeamParticle::index, in the process that writes. Empty where each id is the index.
  std::vector<std::uint64_t> ids;
  std::optional<RigidCurrent> rigid;

  /// The first plane that has it, and the last.
  int start_step = 0, end_step = std::numeric_limits<int>::max();
  bool is_on(int plane) const { return plane >= start_step && plane <= end_step; }
  bool ends() const { return end_step < std::numeric_limits<int>::max(); }
  /// What outputs call the vector that its particles carry, if they have one.
  std::string carried_name;
  /// Starts empty, and takes particles that a module creates during the run.
  bool grows = false;
  double least_gamma = 0;                    ///< of the particles that its tables count
  bool test = false;                         ///< feels the fields and drives none
  std::optional<std::array<double, 2>> core; ///< ζ from, to
  Extensions modules;
};

} // namespace aqwake::state
