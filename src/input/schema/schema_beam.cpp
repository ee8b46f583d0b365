#include "input/deck/limits.hpp"
#include "input/module.hpp"
#include "schema.hpp"

namespace aqwake::input {
namespace {

void add_particle(Keys& keys, BeamConfig& beam) {
  keys.add("species", choice(beam.species, {"electron", "positron", "proton"}),
           "The particles, unless a file says what they are.");
  keys.add("particle_charge", &beam.particle_charge,
           "Signed charge of one particle, such as \"-1 e\".")
      .unit(Dimension::charge)
      .within(-1e-15, 1e-15)
      .by_default("that of the species");
  keys.add("particle_mass", &beam.particle_mass,
           "Mass of one particle, such as \"105.66 MeV/c^2\".")
      .unit(Dimension::mass)
      .within(1e-31, 1e-12)
      .by_default("that of the species");
}

void add_charge_and_energy(Keys& keys, BeamConfig& beam) {
  keys.add("charge", &beam.charge, "Magnitude of the uncut beam's charge. It rescales a file.")
      .unit(Dimension::charge)
      .at_least(0)
      .usually(0, 1e-5);
  keys.add("peak_current", &beam.peak_current, "Or: magnitude of its peak current.")
      .unit(Dimension::current)
      .at_least(0)
      .usually(100, 1e7)
      .refused_if(beam.charge.has_value(), "peak_current and charge both give the beam's charge");
  keys.add("gamma", &beam.gamma, "Mean Lorentz factor.").above(1);
  keys.add("energy", &beam.energy, "Or: total energy, gamma m c^2.")
      .unit(Dimension::energy)
      .positive()
      .refused_if(beam.gamma.has_value(), "energy and gamma both give the beam's energy");
  keys.add("kinetic_energy", &beam.kinetic_energy, "Or: kinetic energy.")
      .unit(Dimension::energy)
      .positive()
      .refused_if(beam.gamma.has_value(), "kinetic_energy and gamma both give the beam's energy")
      .refused_if(beam.energy.has_value(), "kinetic_energy and energy both give the beam's energy");
  keys.add("momentum", &beam.momentum, "Or: momentum.")
      .unit(Dimension::momentum)
      .positive()
      .refused_if(beam.gamma.has_value(), "momentum and gamma both give the beam's energy")
      .refused_if(beam.energy.has_value(), "momentum and energy both give the beam's energy")
      .refused_if(beam.kinetic_energy.has_value(),
                  "momentum and kinetic_energy both give the beam's energy");
  keys.add("energy_spread", &beam.energy_spread,
           "Relative rms spread, uncorrelated: 0.01 or \"1 %\".")
      .within(0, 1)
      .usually(0, 0.3);
  keys.add("chirp", &beam.chirp,
           "d(dE/E)/dxi, positive when the head has more energy: \"0.1 %/um\".")
      .unit(Dimension::inverse_length);
}

void add_current_profile(Keys& keys, BeamConfig& beam) {
  const bool edged =
      beam.profile == BeamProfile::flat_top || beam.profile == BeamProfile::triangular;
  const bool table = beam.profile == BeamProfile::table;
  constexpr auto not_edged =
      "it is for profile = \"flat_top\" or \"triangular\" (a Gaussian has sigma_xi)";
  constexpr auto not_table = "it is for profile = \"table\"";
  keys.add("profile", choice(beam.profile, {"gaussian", "flat_top", "triangular", "table"}),
           "Shape of the current along xi.")
      .by_default("\"gaussian\", or \"table\" if points are given");
  keys.add("sigma_xi", &beam.sigma_xi, "Rms length of a Gaussian.")
      .length(usual_window)
      .positive()
      .refused_if(beam.profile != BeamProfile::gaussian,
                  "it is for profile = \"gaussian\" (other profiles have a length or points)");
  keys.add("length", &beam.length, "Length of a flat top or a triangle from end to end.")
      .length(usual_window)
      .positive()
      .refused_if(!edged, not_edged);
  keys.add("rise", &beam.rise,
           "Flat top: length of each linear edge. Triangle: from the head to the peak.")
      .length(usual_window)
      .at_least(0)
      .by_default("0; for a triangle, length")
      .refused_if(!edged, not_edged);
  keys.add("current_profile", &beam.current_profile,
           "[xi, current] points joined by straight lines, zero outside them. charge or "
           "peak_current rescales them.")
      .unit(Dimension::current)
      .at_least(0)
      .refused_if(!table, not_table)
      .refused_if(!beam.current_file.empty(),
                  "current_profile and current_file both give the current");
  keys.add("current_file", &beam.current_file,
           "The same as a table, with a header such as xi_um,current_kA or t_fs,current_kA.")
      .refused_if(!table, not_table);
}

void add_optics(Keys& keys, BeamConfig& beam) {
  const bool matched =
      (beam.beta_x && beam.beta_x->matched) || (beam.beta_y && beam.beta_y->matched);
  keys.add("sigma_x", &beam.sigma_x, "Rms size in x.").length(usual_size).positive();
  keys.add("beta_x", &beam.beta_x, "Or: the Twiss beta, with an emittance.")
      .unit(Dimension::length)
      .positive()
      .refused_if(beam.sigma_x.has_value(), "beta_x and sigma_x both give the beam's size");
  keys.add("emittance", &beam.emittance, "Normalised rms emittance in x.")
      .unit(Dimension::emittance)
      .at_least(0)
      .usually(0, 5e-3);
  keys.add(
      "alpha_x", &beam.alpha_x,
      "Twiss alpha where the beam starts, positive when converging. The sizes then hold there.");
  keys.add("sigma_y", &beam.sigma_y, "Rms size in y.")
      .length(usual_size)
      .positive()
      .by_default("as in x");
  keys.add("beta_y", &beam.beta_y, "Or: the Twiss beta in y.")
      .unit(Dimension::length)
      .positive()
      .by_default("as in x")
      .refused_if(beam.sigma_y.has_value(), "beta_y and sigma_y both give the beam's size");
  keys.add("emittance_y", &beam.emittance_y, "Normalised rms emittance in y.")
      .unit(Dimension::emittance)
      .at_least(0)
      .usually(0, 5e-3)
      .by_default("as in x");
  keys.add("alpha_y", &beam.alpha_y, "Twiss alpha in y.").by_default("as in x");
  keys.add("focus", &beam.focus, "Position s of the vacuum waist, where the sizes hold.")
      .length(usual_distance)
      .by_default("the start")
      .refused_if(beam.alpha_x.has_value(), "focus and alpha_x both place the waist");
  keys.add("match_density", &beam.match_density, "The density that \"matched\" refers to.")
      .unit(Dimension::density)
      .positive()
      .usually(usual_least_density, Range{}.high)
      .by_default("that at the start")
      .idle_if(!matched, "no beta is \"matched\"");
}

void add_placement(Keys& keys, BeamConfig& beam) {
  keys.add("xi", &beam.xi,
           "Centre of the uncut beam, negative behind the window's front. For a file or a "
           "tabulated current, its centroid.")
      .length(usual_window)
      .by_default("required; a file or table stays where it is");
  keys.add("x", &beam.x, "Offset in x.").length(usual_size);
  keys.add("y", &beam.y, "Offset in y.").length(usual_size);
  keys.add("angle_x", &beam.angle_x, "Direction of flight, dx/ds.")
      .unit(Dimension::angle)
      .within(-0.5, 0.5);
  keys.add("angle_y", &beam.angle_y, "Direction of flight, dy/ds.")
      .unit(Dimension::angle)
      .within(-0.5, 0.5);
  keys.add("tilt_x", &beam.tilt_x, "Slope of the beam's axis, dx/dxi.").unit(Dimension::angle);
  keys.add("tilt_y", &beam.tilt_y, "Slope of the beam's axis, dy/dxi.").unit(Dimension::angle);
  keys.add("rotation", &beam.rotation, "Angular velocity about the beam's axis, dphi/ds.")
      .unit(Dimension::inverse_length);
  keys.add("depth", &beam.depth,
           "Planar geometry: the extent in y that charge and current refer to. The default is "
           "the file's, or gives the peak density of the round beam.")
      .length(1)
      .positive()
      .by_default("sqrt(2 pi) sigma_y");
  keys.add("xi_min", &beam.xi_min,
           "Cut the beam behind this xi. Cuts never renormalise the charge.")
      .length(usual_window);
  keys.add("xi_max", &beam.xi_max, "Cut the beam ahead of this xi.").length(usual_window);
  keys.add("r_max", &beam.r_max, "Cut the beam outside this radius.").length(usual_size).positive();
  keys.add("energy_min", &beam.energy_min, "Cut the particles below this total energy.")
      .unit(Dimension::energy)
      .at_least(0);
  keys.add("energy_max", &beam.energy_max, "Cut the particles above this total energy.")
      .unit(Dimension::energy)
      .positive();
  keys.add("start", &beam.start, "Position s at which the beam is injected.")
      .length(usual_distance)
      .by_default("the start of the run");
  keys.add("end", &beam.end, "Position s at which the beam is written and taken out.")
      .length(usual_distance)
      .by_default("the end of the run");
}

void add_treatment(Keys& keys, BeamConfig& beam) {
  keys.add("rigid", &beam.rigid,
           "Freeze the beam: it drives the wake, free of noise, and does not evolve.");
  keys.add("test", &beam.test, "Test particles: they feel the wake and drive none.");
  for (const auto& module : modules())
    module->add_beam_keys(keys, beam);
  keys.add("seed", &beam.seed, "Seed of this beam's random numbers.")
      .at_least(0)
      .by_default("from model.seed");
  keys.add("core", &beam.core,
           "[xi_min, xi_max] of a part whose moments are written too, prefixed core_.")
      .length(usual_window);
}

void add_file(Keys& keys, BeamConfig& beam) {
  const bool none = beam.file.empty();
  constexpr auto no_file = "it describes the beam's file, and none is given";
  keys.add("file", &beam.file,
           "Particles to load in place of the keys from peak_current to particles. The head is at "
           "larger z.");
  keys.add("file_format",
           choice(beam.file_format,
                  {"openpmd", "lcode", "table", "lcode_plane", "sdds", "astra", "gpt", "npz"}),
           "openPMD in HDF5, LCODE's beamfile.bin, a text table, the beamfile.bin of a plane run, "
           "elegant's SDDS, ASTRA, GPT's text, or the .npz of Ocelot or lcodePy.")
      .by_default("from the file's content")
      .refused_if(none, no_file);
  keys.add("file_species", &beam.file_species, "The species to read from an openPMD file.")
      .by_default("the only one, or that of the beam's name")
      .refused_if(none, no_file);
  keys.add("file_iteration", &beam.file_iteration,
           "The iteration of an openPMD series; or the page of an SDDS file or the block of GPT's, "
           "from 1.")
      .at_least(0)
      .by_default("the last")
      .refused_if(none, no_file);
  keys.add("file_density", &beam.file_density,
           "The density that a file in plasma units (LCODE, HiPACE++) is normalised to.")
      .unit(Dimension::density)
      .positive()
      .usually(usual_least_density, Range{}.high)
      .refused_if(none, no_file);
  keys.add("file_dxi", &beam.file_dxi,
           "The xi-step of the LCODE run that wrote the file; its charges refer to it.")
      .length(usual_cell)
      .positive()
      .refused_if(none, no_file);
  keys.add("xi_shift", &beam.xi_shift,
           "In place of xi: add this to the file's positions, which keeps the spacing between "
           "beams of one file.")
      .unit(Dimension::length)
      .refused_if(none, no_file)
      .refused_if(beam.xi.has_value(), "xi_shift and xi both place the beam");
}

} // namespace

Keys keys_of(BeamConfig& beam) {
  Keys keys;
  add_particle(keys, beam);
  const auto first_shape_key = keys.all.size();
  add_charge_and_energy(keys, beam);
  add_current_profile(keys, beam);
  add_optics(keys, beam);
  keys.add("particles", &beam.particles, "Number of macro-particles.")
      .within(1, limits::beam_particles);
  for (auto i = first_shape_key; i < keys.all.size() && !beam.file.empty(); ++i) {
    if (keys.all[i].name != "charge")
      keys.all[i].conflict =
          "the beam's file already gives its current, energy, shape and particles";
  }
  add_placement(keys, beam);
  add_treatment(keys, beam);
  add_file(keys, beam);
  return keys;
}

} // namespace aqwake::input
