#pragma once

#include "kernels/beams/beam_particle.hpp"

#include <functional>
#include <vector>

namespace aqwake::setup {

/// What acts on beams beside the plasma, in SI but for momenta, which are in mc.
struct Optics {
  /// Takes a particle with this charge over mass, in e/m_e, from one s to another through vacuum.
  /// It is empty if there are only straight lines.
  std::function<void(kernels::BeamParticle&, double, double, double)> carry;
  /// Where fields begin to act, rising.
  std::vector<double> starts;
};

} // namespace aqwake::setup
