#include "adk.hpp"

#include <cmath>
#include <limits>

namespace aqwake::physics::ionisation {

std::vector<GasLevel> adk_levels(int protons) {
  using namespace constants;
  const double atomic_rate =
      std::pow(fine_structure, 3) * speed_of_light / classical_electron_radius;
  const double atomic_field = std::pow(fine_structure, 4) * electron_rest_energy /
                              (elementary_charge * classical_electron_radius);
  const double hydrogen = ionisation_energies(1).front();
  const std::vector<double> energies = ionisation_energies(protons);
  const double l = std::sqrt(hydrogen / energies.front()) - 1;

  std::vector<GasLevel> levels;
  for (const double energy : energies) {
    const double kappa = std::sqrt(energy / hydrogen);
    const double n = static_cast<double>(levels.size() + 1) / kappa;
    // n − l is positive for every level of these elements.
    const double c_squared = std::pow(4, n) / (n * std::tgamma(n + l + 1) * std::tgamma(n - l));
    GasLevel& level = levels.emplace_back();
    level.power = 2 * n - 1;
    level.field = 2 * std::pow(kappa, 3) * atomic_field / 3;
    level.rate = atomic_rate * c_squared * kappa * kappa / 2 * std::pow(3, level.power);
  }
  return levels;
}

double field_for_rate(const GasLevel& level, double rate) {
  // y = field/E solves y = ln(level.rate/rate) + power·ln y, a contraction beyond y = power.
  const double logarithm = std::log(level.rate / rate);
  double y = std::max(logarithm, 0.0) + 10 * level.power;
  for (int pass = 0; pass < 50 && y > level.power; ++pass) {
    y = logarithm + level.power * std::log(y);
  }
  return y > level.power ? level.field / y : std::numeric_limits<double>::infinity();
}

} // namespace aqwake::physics::ionisation
