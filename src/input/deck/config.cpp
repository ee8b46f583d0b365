#include "config.hpp"

#include <cmath>

namespace aqwake::input {

using namespace constants;

double BeamConfig::charge_of_particle() const {
  return particle_charge.value_or(species == Species::electron ? -elementary_charge
                                                               : elementary_charge);
}

double BeamConfig::mass_of_particle() const {
  return particle_mass.value_or(species == Species::proton ? proton_mass : electron_mass);
}

double BeamConfig::lorentz_factor() const {
  const double mc = mass_of_particle() * speed_of_light;
  if (energy)
    return *energy / (mc * speed_of_light);
  if (kinetic_energy)
    return 1 + *kinetic_energy / (mc * speed_of_light);
  if (momentum)
    return std::hypot(1.0, *momentum / mc);
  return gamma.value();
}

double LaserConfig::pulse_length() const {
  return length ? *length : speed_of_light * duration.value() / std::sqrt(2 * std::log(2.0));
}

double LaserConfig::amplitude() const {
  if (a0)
    return *a0;
  // The energy is ε₀E²/2 for each component, times ∫exp(−2r²/w² − 2ξ²/L²) dV.
  const double volume = std::pow(pi / 2, 1.5) * std::pow(equivalent_waist(), 2) * pulse_length();
  const double components = polarisation == Polarisation::circular ? 2 : 1;
  const double peak =
      field ? *field : std::sqrt(2 * energy.value() / (components * vacuum_permittivity * volume));
  return elementary_charge * peak * wavelength.value() / (2 * pi * electron_rest_energy);
}

double LaserConfig::equivalent_waist() const {
  double power = 0;
  for (const double weight : flattened_weights(flattened_order))
    power += weight * weight;
  return waist.value() * std::sqrt((flattened_order + 1) * power);
}

// c_n = Σ_m C(m, n)/2^m over m from n to the order N, divided by N + 1.
std::vector<double> flattened_weights(int order) {
  std::vector<double> weights(order + 1, 0);
  for (int n = 0; n <= order; ++n) {
    double term = std::ldexp(1.0, -n);
    for (int m = n; m <= order; ++m) {
      weights[n] += term / (order + 1);
      term *= (m + 1) / (2.0 * (m + 1 - n));
    }
  }
  return weights;
}

Profile PropagationConfig::stretches() const {
  Profile within;
  for (const Point& point : ds.table) {
    if (within.empty() || point.position <= start)
      within = {{start, point.value}};
    else if (point.position < end)
      within.push_back(point);
  }
  return within;
}

std::string Origins::where(const std::string& key) const {
  for (std::string known = key;;) {
    if (const auto found = places.find(known); found != places.end())
      return found->second + ": " + key;
    const auto dot = known.rfind('.');
    if (dot == std::string::npos)
      return deck.empty() ? key : deck + ": " + key;
    known.erase(dot);
  }
}

InputError Config::error(const std::string& key, const std::string& message) const {
  std::string text = origins.where(key) + ": " + message;
  for (const auto& doubt : unit_doubts)
    text += "\nnote: " + doubt;
  return InputError(text);
}

} // namespace aqwake::input
