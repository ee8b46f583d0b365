#include "input/deck/limits.hpp"
#include "input/module.hpp"
#include "schema.hpp"

namespace aqwake::input {
namespace {

void add_profile(Keys& keys, PlasmaConfig& plasma) {
  const bool file = !plasma.density_file.empty(), formula = !plasma.density_formula.empty();
  as_density(keys.add("density", &plasma.density,
                      "Electrons on the axis: one value, or [s, n] points joined by straight lines "
                      "and constant outside them. Two points at one s make a jump."))
      .at_least(0)
      .by_default("no plasma")
      .refused_if(file, "density and density_file both give the profile")
      .refused_if(formula, "density and density_formula both give the profile");
  keys.add("density_file", &plasma.density_file,
           "The points as a table of s and n, with a header such as s_um,density_cm3.")
      .refused_if(formula, "density_file and density_formula both give the profile");
  keys.add("density_formula", &plasma.density_formula,
           "The density as a formula in s and r, or x and in 3D y, such as \"1e17 cm^-3 * exp(-(s "
           "/ 2 mm)^2)\".");
  keys.add("density_scale", &plasma.density_scale, "Multiplies the profile, and the gas.")
      .at_least(0);
  keys.add("density_shift", &plasma.density_shift, "Moves them to larger s.")
      .length(usual_distance);
  as_density(
      keys.add("reference_density", &plasma.reference_density, "Defines the units /kp and n0."))
      .positive()
      .by_default("the profile's maximum, or else the gas's");
}

void add_cross_section(Keys& keys, PlasmaConfig& plasma) {
  keys.add("radial_profile", &plasma.radial_profile,
           "[r, factor] points that multiply the density.")
      .at_least(0)
      .refused_if(!plasma.radial_file.empty(),
                  "radial_profile and radial_file both give the profile");
  keys.add("radial_file", &plasma.radial_file,
           "The same as a table, with a header such as r_um,factor.");
  keys.add("channel_radius", &plasma.channel_radius,
           "A parabolic channel: multiplies the density by 1 + (r/channel_radius)^2.")
      .length(usual_size)
      .positive();
  keys.add("channel_matched_waist", &plasma.channel_matched_waist,
           "The parabolic channel that guides a laser of this waist at the reference density.")
      .length(usual_size)
      .positive()
      .refused_if(plasma.channel_radius.has_value(),
                  "channel_matched_waist and channel_radius both give the channel");
  keys.add("inner_radius", &plasma.inner_radius, "A hollow channel: no plasma inside this radius.")
      .length(usual_size)
      .at_least(0);
  keys.add("radius", &plasma.radius, "No plasma outside this radius.")
      .length(usual_size)
      .positive()
      .by_default("the wall");
}

} // namespace

Keys keys_of(PlasmaConfig& plasma) {
  Keys keys;
  keys.add("particles_per_cell", &plasma.particles_per_cell,
           "Electron jets in each transverse cell. In 3D it is a square: 1, 4, 9 and so on.")
      .within(1, limits::particles_per_cell)
      .by_default("10; in 3D 1, or 4 with a temperature");
  add_profile(keys, plasma);
  add_cross_section(keys, plasma);
  keys.add("temperature", &plasma.temperature, "Temperature of the electrons.")
      .unit(Dimension::temperature)
      .at_least(0);
  keys.add("external_bz", &plasma.external_bz, "A uniform magnetic field along the axis.")
      .unit(Dimension::magnetic_field);
  for (const auto& module : modules())
    module->add_plasma_keys(keys, plasma);
  return keys;
}

} // namespace aqwake::input
