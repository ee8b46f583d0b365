#pragma once

#include "kernels/physics/envelope/settings.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <string>
#include <vector>

namespace aqwake::physics::envelope {

/// A pulse as the envelope â of its vector potential Re(â·exp(i k₀ξ)), in either geometry and
/// model. The plasma feels the sum of |â|²/2 over all envelopes, which do not interfere.
struct Envelope {
  std::string name;
  double wavenumber = 1;
  /// A circular pulse's â is √2 times the amplitude of each of its two components.
  bool circular = false;
  bool along_y = false; ///< the direction of a linear polarisation
  std::array<std::complex<double>, 2> polarisation{1, 0}; ///< in full, along x and y
  kernels::PulseAxis axis;
  int first_plane = 0, last_plane = 0;
  kernels::envelope::Steps steps;
  bool saved = false; ///< on its last plane
  /// Sets one layer of â at its start, on the grid's nodes.
  std::function<void(int layer, std::complex<double>* a)> fill;

  bool is_on(int plane) const { return plane >= first_plane && plane <= last_plane; }
  /// What |â| is multiplied by to give a₀, which for a circular pulse is each component's
  /// amplitude.
  double amplitude_scale() const { return circular ? std::sqrt(0.5) : 1; }
};

/// In Problem::modules.
using Envelopes = std::vector<Envelope>;

using kernels::envelope::LayerSummary;

/// In StepReport::modules.
struct Report {
  std::vector<std::vector<LayerSummary>> layers; ///< `[envelope][layer]`, from layer 0
};

/// In FieldBlock::modules.
struct Fields {
  std::vector<std::vector<std::complex<double>>> a; ///< `[envelope][layer * nodes + node]`
};

} // namespace aqwake::physics::envelope
