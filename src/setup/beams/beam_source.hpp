#pragma once

#include "current_profile.hpp"

#include "input/deck/config.hpp"
#include "state/beam.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::setup {

/// One transverse plane of a beam where it starts, in SI.
struct PlaneOutline {
  double offset = 0, angle = 0;
  double tilt = 0; ///< dx/dξ
  double sigma = 0;
  double divergence = 0;  ///< rms x′
  double correlation = 0; ///< <x x′>

  /// The rms size after a drift.
  double sigma_after(double distance) const;
};

/// A beam before there is a grid, in SI: what the grid and the steps are chosen from.
struct BeamSource {
  input::BeamConfig config; ///< its table in the deck
  std::string name;
  double charge = -1, mass = 1; ///< in e and m_e
  double start = 0;
  /// Where `plane` holds. For a beam that starts in a drift it is where that ends.
  std::optional<double> outlined_at;
  double gamma = 1; ///< typical of its slower particles
  double peak_current = 0;
  double centre = 0, sigma_xi = 0;
  double tail = 0, head = 0; ///< ξ between which nearly all that the deck's cuts keep lies
  std::array<PlaneOutline, 2> plane;
  double depth = 0;    ///< planar geometry only
  bool swirls = false; ///< has a mean v_φ, or v_y in planar geometry

  std::optional<CurrentProfile> current; ///< of a generated beam
  /// Of a beam from a file: positions in metres, and weights in real particles.
  std::vector<state::BeamParticle> particles;
  std::vector<std::uint64_t> ids;

  std::string key(const std::string& name_in_table = "") const;
  double outline_position() const { return outlined_at.value_or(start); }
  /// The s at which it is taken out, or else `run_end`.
  double end(double run_end) const { return std::min(config.end.value_or(run_end), run_end); }
  bool is_at(double s) const { return s >= start && s <= config.end.value_or(s); }
  bool drives() const { return !config.test; }
  bool moves() const { return !config.rigid; }
  /// The betatron wavenumber in the ion channel of a plasma of this density.
  double betatron_wavenumber(double density, Geometry geometry) const;
  /// How far from the axis its centroid plus `sigmas` rms sizes lie, after a drift.
  double reach(Geometry geometry, double sigmas, double distance = 0) const;
  /// The smallest rms size that the grid sees.
  double narrowest(Geometry geometry) const;
};

} // namespace aqwake::setup
