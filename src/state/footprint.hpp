#pragma once

namespace aqwake::state {

/// What a run's memory depends on. The counts are doubles so that absurd ones do not overflow.
struct ProblemSize {
  double nodes = 0;
  double layers = 0;
  double jets = 0;
  double envelopes = 0;
  double beam_particles = 0;
  double steps = 0;
  double lanes = 8;
  bool advanced = true;
  bool out_of_plane = false;
};

/// About the bytes that the problem and the solver hold together, summed over ranks.
double bytes_needed(const ProblemSize& size);

} // namespace aqwake::state
