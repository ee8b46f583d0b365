#pragma once

#include "beam.hpp"
#include "grid.hpp"
#include "laser.hpp"
#include "plasma.hpp"
#include "schedule.hpp"
#include "units.hpp"

#include <vector>

namespace aqwake::state {

enum class Scheme { conservative, paper };

struct Model {
  bool advanced = true; ///< AQSA; resolved lasers need it
  Scheme scheme = Scheme::conservative;
  /// Carries the jets' third momentum and the fields E_y, B_x, B_z (E_φ, B_r, B_z). It is needed
  /// for an external B_z, a temperature, an out-of-plane laser, or a beam with a mean v_y or v_φ.
  bool out_of_plane = false;
  double external_bz = 0;
  double max_acceleration = 35; ///< cap on a jet's v_z/(1 − v_z)
  /// The largest betatron phase, in radians, that a beam particle advances in one sub-step.
  double substep_phase = 0.2;
};

/// All that defines a run, in plasma units. The solver reads it and never changes it.
struct Problem {
  Units units;
  Model model;
  Grid grid;
  Plasma plasma;
  std::vector<Beam> beams;
  std::vector<Laser> lasers;
  std::vector<Envelope> envelopes;
  std::vector<Step> steps;
  /// Electron jets, by their place in the family, whose paths are reported at output steps.
  std::vector<int> tracked_jets;
};

} // namespace aqwake::state
