#include "schema_plasma.hpp"

#include "input/deck/limits.hpp"
#include "input/module.hpp"
#include "schema.hpp"

namespace aqwake::input {
namespace {

void add_profile(Keys& keys, DensityKeys& plasma, std::string_view meaning) {
  const bool file = !plasma.density_file.empty(), formula = !plasma.density_formula.empty();
  as_density(keys.add("density", &plasma.density, meaning))
      .at_least(0)
      .by_default("none")
      .refused_if(file, "density and density_file both give the profile")
      .refused_if(formula, "density and density_formula both give the profile");
  keys.add("density_file", &plasma.density_file,
           "Or: a table with a header such as s_um,density_cm3 or s_mm,r_um,density_cm3, or an "
           "openPMD file with a map of the density.")
      .refused_if(formula, "density_file and density_formula both give the profile");
  keys.add("density_record", &plasma.density_record, "The mesh of that openPMD file to take.")
      .by_default("its only density")
      .refused_if(!file, "it names a mesh of density_file, which is not set");
  keys.add("density_formula", &plasma.density_formula,
           "Or: a formula in s and r, or x and in 3D y, such as \"1e17 cm^-3 * exp(-(s / 2 "
           "mm)^2)\".");
  keys.add("density_scale", &plasma.density_scale, "Multiplies the profile.").at_least(0);
  keys.add("density_shift", &plasma.density_shift, "Moves it to larger s.").length(usual_distance);
  keys.add("density_smoothing", &plasma.density_smoothing,
           "Smooths points, a table or a map along s, with a Gaussian of this rms length.")
      .length(usual_size)
      .within(0, 1e6)
      .idle_if(formula, "a formula is not smoothed");
}

void add_cross_section(Keys& keys, DensityKeys& plasma) {
  keys.add("radial_profile", &plasma.radial_profile,
           "[r, factor] points that multiply the density.")
      .at_least(0)
      .refused_if(!plasma.radial_file.empty(),
                  "radial_profile and radial_file both give the profile");
  keys.add("radial_file", &plasma.radial_file,
           "The same as a table, with a header such as r_um,factor.");
  keys.add("radial_smoothing", &plasma.radial_smoothing,
           "Smooths those points, and a map across, with a Gaussian of this rms length.")
      .length(usual_size)
      .within(0, 1e6);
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
  keys.add("inner_radius", &plasma.inner_radius, "A hollow channel: nothing inside this radius.")
      .length(usual_size)
      .at_least(0);
  keys.add("radius", &plasma.radius, "Nothing outside this radius.")
      .length(usual_size)
      .positive()
      .by_default("the wall");
}

} // namespace

void add_density_keys(Keys& keys, DensityKeys& density, std::string_view meaning) {
  add_profile(keys, density, meaning);
  add_cross_section(keys, density);
}

Keys keys_of(PlasmaConfig& plasma) {
  Keys keys;
  keys.add("particles_per_cell", &plasma.particles_per_cell,
           "Electron jets in each transverse cell. In 3D it is a square: 1, 4, 9 and so on.")
      .within(1, limits::particles_per_cell)
      .by_default("10; in 3D 1, or 4 with a temperature");
  add_density_keys(keys, plasma,
                   "Electrons on the axis: one value, or [s, n] points joined by straight lines "
                   "and constant outside them. Two points at one s make a jump.");
  as_density(
      keys.add("reference_density", &plasma.reference_density, "Defines the units /kp and n0."))
      .positive()
      .by_default("the profile's maximum, or else the densest gas's");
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
