#pragma once

#include "setup/setup.hpp"
#include "support/catch.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace aqwake::test {

using Overrides = std::vector<std::string>;

/// The paper's ramp and driver, on a coarser grid and with few particles.
extern const char* const ramp_deck;
/// The paper's pulse on the paper's grid, in vacuum.
extern const char* const laser_deck;
/// A driver and a witness in a 5 cm stage with ramps, with grid and steps left out.
extern const char* const stage_deck;

setup::Setup set_up(const std::string& deck, const Overrides& overrides = {}, double memory = 8e9);
/// Whether setting up throws an InputError whose message has all of `words`.
bool refused(const std::string& deck, const Overrides& overrides, const Overrides& words);
/// In a warning or a forecast.
bool warns(const setup::Setup& setup, const std::string& words);

/// A beam's particles in SI, with momenta in mc.
class Bunch {
public:
  struct Particle {
    double x, y, xi, ux, uy, uz, gamma, charge;
  };
  using Coordinate = double Particle::*;

  explicit Bunch(const setup::Setup& setup, std::size_t beam = 0, double xi_min = -1e9,
                 double xi_max = 1e9);
  double charge() const;
  double mean(Coordinate a) const;
  double covariance(Coordinate a, Coordinate b) const;
  double rms(Coordinate a) const;
  double emittance(Coordinate x, Coordinate u) const;

  std::vector<Particle> particles;
};

inline constexpr Bunch::Coordinate x = &Bunch::Particle::x, y = &Bunch::Particle::y,
                                   xi = &Bunch::Particle::xi, ux = &Bunch::Particle::ux,
                                   uy = &Bunch::Particle::uy, uz = &Bunch::Particle::uz,
                                   lorentz = &Bunch::Particle::gamma;

inline Approx near(double value, double tolerance = 1e-9) {
  return Approx(value).epsilon(tolerance).scale(0);
}

/// A folder that is removed with the object.
class Scratch {
public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const;

  std::filesystem::path path;
};

} // namespace aqwake::test
