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
  return a0 ? *a0
            : elementary_charge * field.value() * wavelength.value() /
                  (2 * pi * electron_rest_energy);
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
