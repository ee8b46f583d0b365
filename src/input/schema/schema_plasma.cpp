#include "input/deck/limits.hpp"
#include "schema.hpp"

namespace aqwake::input {
namespace {

Key& as_density(Key& key) {
  return key.unit(Dimension::density).usually(usual_least_density, Range{}.high);
}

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
           "The density as a formula in s and r, such as \"1e17 cm^-3 * exp(-(s / 2 mm)^2)\".");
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

void add_ions(Keys& keys, PlasmaConfig& plasma) {
  const bool fixed = plasma.ions == Ions::fixed;
  constexpr auto why = "the ions are fixed; set ions = \"mobile\"";
  keys.add("ions", choice(plasma.ions, {"fixed", "mobile"}), "Whether the ions move.");
  keys.add("ion_mass", &plasma.ion_mass, "A mass such as \"7 u\", or an element such as \"Li\".")
      .unit(Dimension::mass)
      .within(1e-31, 1e-15)
      .idle_if(fixed, why);
  keys.add("ion_charge", &plasma.ion_charge, "Charge of an ion, in units of e.")
      .within(1, 120)
      .idle_if(fixed, why);
  keys.add("ion_particles_per_cell", &plasma.ion_particles_per_cell,
           "Ion jets in each transverse cell.")
      .within(1, limits::particles_per_cell)
      .by_default("particles_per_cell")
      .idle_if(fixed, why);
  keys.add("ion_temperature", &plasma.ion_temperature, "Temperature of the ions.")
      .unit(Dimension::temperature)
      .at_least(0)
      .idle_if(fixed, why);
}

void add_trapping(Keys& keys, PlasmaConfig& plasma) {
  keys.add("trapping", &plasma.trapping,
           "Hand the electrons that the wake captures to the beam named trapped.");
}

void add_gas(Keys& keys, PlasmaConfig& plasma) {
  constexpr auto why = "it describes plasma.gas, which is not set";
  keys.add("gas", choice(plasma.gas, {"H", "He", "Li", "N", "Ar"}),
           "A gas that the fields can ionise.");
  as_density(keys.add("gas_density", &plasma.gas_density,
                      "Atoms of the gas on the axis: one value, or [s, n] points as for density."))
      .at_least(0)
      .refused_if(!plasma.gas, why);
  keys.add("gas_fraction", &plasma.gas_fraction, "Or: atoms of the gas for each plasma electron.")
      .positive()
      .refused_if(!plasma.gas, why)
      .refused_if(!plasma.gas_density.empty(),
                  "gas_fraction and gas_density both give the amount of gas");
  keys.add("gas_level", &plasma.gas_level,
           "Electrons that each atom has lost at the start. They are not added to density.")
      .within(0, 17)
      .refused_if(!plasma.gas, why);
}

} // namespace

Keys keys_of(PlasmaConfig& plasma) {
  Keys keys;
  keys.add("particles_per_cell", &plasma.particles_per_cell,
           "Electron jets in each transverse cell.")
      .within(1, limits::particles_per_cell);
  add_profile(keys, plasma);
  add_cross_section(keys, plasma);
  keys.add("temperature", &plasma.temperature, "Temperature of the electrons.")
      .unit(Dimension::temperature)
      .at_least(0);
  keys.add("external_bz", &plasma.external_bz, "A uniform magnetic field along the axis.")
      .unit(Dimension::magnetic_field);
  add_ions(keys, plasma);
  add_trapping(keys, plasma);
  add_gas(keys, plasma);
  return keys;
}

} // namespace aqwake::input
