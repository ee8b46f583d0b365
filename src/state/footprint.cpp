#include "footprint.hpp"

#include "kernels/beams/beam_particle.hpp"
#include "kernels/core/step.hpp"

#include <algorithm>

namespace aqwake::state {

double bytes_needed(const ProblemSize& size) {
  constexpr double number = sizeof(double);
  constexpr double program = 30e6;
  const double per_jet = (size.out_of_plane ? 6 : 4) * number;
  const double per_node = (size.out_of_plane ? 7 : 5) * number;
  const double history =
      size.advanced ? size.layers * (size.jets * per_jet + size.nodes * per_node) : 0;
  // An envelope is carried from step to step in QSA too.
  const double light = size.envelopes * size.layers * size.nodes * 2 * number;
  const double lane = size.jets * per_jet + (size.nodes * 200 + size.layers * 8) * number;
  // As loaded, in the pool and in a snapshot, with an id and a place to sort.
  const double per_particle = 3 * sizeof(kernels::BeamParticle) + 12;
  return program + history + light + (std::min(size.lanes, size.steps) + 2) * lane +
         size.beam_particles * per_particle + size.steps * sizeof(kernels::Step);
}

} // namespace aqwake::state
