#pragma once

#include "input/deck/config.hpp"

#include <vector>

namespace aqwake::setup {

/// The magnitude of a generated beam's current along ξ, before any cut, in SI.
class CurrentProfile {
public:
  explicit CurrentProfile(const input::BeamConfig& beam);

  double current(double xi) const;
  double charge_behind(double xi) const;
  /// The inverse of `charge_behind`.
  double xi_at(double charge) const;

  double charge() const { return charge_; }
  double peak() const { return peak_; }
  /// The `xi` of the deck, or a table's centroid. Chirp and tilt are zero there.
  double centre() const { return centre_; }
  double sigma() const { return sigma_; }
  /// There is no current outside these.
  double tail() const;
  double head() const;
  bool gaussian() const { return points_.empty(); }

private:
  void measure_points();

  input::Profile points_;
  std::vector<double> behind_; ///< the charge behind each point
  double charge_ = 0, peak_ = 0, centre_ = 0, sigma_ = 0;
};

} // namespace aqwake::setup
