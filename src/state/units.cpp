#include "units.hpp"

#include "common/constants.hpp"

#include <cmath>

namespace aqwake::state {

Units plasma_units(double reference_density) {
  using namespace constants;
  Units units;
  units.density = reference_density;
  units.charge_density = elementary_charge * reference_density;
  units.length = 1 / plasma_wavenumber(reference_density);
  units.electric_field = electron_rest_energy / (elementary_charge * units.length);
  units.magnetic_field = units.electric_field / speed_of_light;
  units.particles = reference_density * std::pow(units.length, 3);
  units.charge = elementary_charge * units.particles;
  units.current = units.charge * speed_of_light / units.length;
  units.energy = electron_rest_energy * units.particles;
  return units;
}

} // namespace aqwake::state
