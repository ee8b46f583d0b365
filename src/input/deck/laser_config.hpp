#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::input {

enum class Polarisation { x, y, circular };

struct LaserConfig {
  std::string name;
  std::string model; ///< the name of a module's LaserModel
  /// Without a file these three are set, and one each of (length, duration) and (field, a0,
  /// energy).
  std::optional<double> wavelength, waist, xi;
  std::optional<double> length, duration; ///< see `pulse_length`
  std::optional<double> field, a0;        ///< see `amplitude`
  std::optional<double> energy;           ///< also of a file
  int flattened_order = 0;
  std::optional<double> focus;      ///< empty: its start
  std::optional<double> start, end; ///< empty: those of the run
  Polarisation polarisation = Polarisation::x;
  double phase = 0;
  double chirp = 0; ///< d(δω/ω)/dξ in 1/m, positive when the head is bluer
  double x = 0, angle = 0;
  double y = 0, angle_y = 0;
  double front_tilt = 0;      ///< dξ/dx
  std::filesystem::path file; ///< LASY
  bool save = false;

  /// L of E ∝ exp(−ξ²/L²). Not for files.
  double pulse_length() const;
  /// a₀ = eE/(mcω) at the vacuum focus. Not for files.
  double amplitude() const;
  /// Of the Gaussian spot with the same peak and power. Not for files.
  double equivalent_waist() const;
};

/// Those of the Laguerre–Gauss modes in a flattened Gaussian beam of this order. Their sum is one.
std::vector<double> flattened_weights(int order);

} // namespace aqwake::input
