#include "adk.hpp"

#include <cmath>
#include <limits>

namespace aqwake::physics::ionisation {
namespace {

/// In eV, from the NIST Atomic Spectra Database.
std::vector<double> ionisation_energies(Element gas) {
  switch (gas) {
  case Element::H:
    return {13.598434};
  case Element::He:
    return {24.587388, 54.417763};
  case Element::Li:
    return {5.391715, 75.640094, 122.454354};
  case Element::N:
    return {14.53413, 29.60125, 47.4453, 77.4735, 97.8901, 552.06731, 667.04609};
  case Element::Ar:
    return {15.759611, 27.62967, 40.735, 59.58,  74.84,  91.290, 124.412, 143.4567,  422.598,
            479.76,    540.43,   618.95, 685.47, 755.13, 855.47, 918.374, 4120.6655, 4426.2227};
  }
  return {};
}

} // namespace

std::vector<GasLevel> adk_levels(Element gas) {
  using namespace constants;
  const double atomic_rate =
      std::pow(fine_structure, 3) * speed_of_light / classical_electron_radius;
  const double atomic_field = std::pow(fine_structure, 4) * electron_rest_energy /
                              (elementary_charge * classical_electron_radius);
  const double hydrogen = ionisation_energies(Element::H).front();
  const std::vector<double> energies = ionisation_energies(gas);
  const double l = std::sqrt(hydrogen / energies.front()) - 1;

  std::vector<GasLevel> levels;
  for (const double energy : energies) {
    const double kappa = std::sqrt(energy / hydrogen);
    const double n = static_cast<double>(levels.size() + 1) / kappa;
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
