#include "input/module.hpp"
#include "schema.hpp"

namespace aqwake::input {
namespace {

void add_model(Keys& keys, LaserConfig& laser) {
  static const std::string meaning = [] {
    std::string text;
    for (const LaserModel& model : laser_models())
      text += (text.empty() ? "" : "; ") + model.name + " " + model.meaning;
    return "How the light is carried: " + text + ".";
  }();
  static const std::string by_default = [] {
    LaserConfig from_file;
    from_file.file = "any";
    return '"' + model_of({}).name + "\"; for a file, \"" + model_of(from_file).name + '"';
  }();
  Choice models{{},
                [&laser] { return static_cast<int>(&model_of(laser) - laser_models().data()); },
                [&laser](int index) { laser.model = laser_models().at(index).name; }};
  for (const LaserModel& model : laser_models())
    models.names.push_back(model.name);
  keys.add("model", models, meaning).by_default(by_default);
}

void add_gaussian_pulse(Keys& keys, LaserConfig& laser) {
  keys.add("wavelength", &laser.wavelength, "Wavelength in vacuum.").length(usual_cell).positive();
  keys.add("waist", &laser.waist, "At the vacuum focus, E falls as exp(-x^2/waist^2).")
      .length(usual_size)
      .positive();
  keys.add("flattened_order", &laser.flattened_order,
           "Above 0 the spot is a flattened Gaussian of this order: flat far from the focus, with "
           "rings at it. waist is then the w0 of FBPIC and LASY.")
      .within(0, 100);
  keys.add("length", &laser.length, "E falls as exp(-xi^2/length^2) from the pulse's centre.")
      .length(usual_size)
      .positive();
  keys.add("duration", &laser.duration, "Or: full width of the intensity at half maximum.")
      .unit(Dimension::time)
      .positive()
      .usually(0, 1e-8)
      .refused_if(laser.length.has_value(), "duration and length both give the pulse's length");
  keys.add("a0", &laser.a0, "Peak normalised vector potential at the vacuum focus.").positive();
  keys.add("field", &laser.field, "Or: peak electric field there.")
      .unit(Dimension::electric_field)
      .positive()
      .usually(1e4, Range{}.high)
      .refused_if(laser.a0.has_value(), "field and a0 both give the pulse's strength");
  keys.add("focus", &laser.focus, "Position s of the vacuum focus.")
      .length(usual_distance)
      .by_default("its start");
  keys.add("chirp", &laser.chirp, "d(domega/omega)/dxi, positive when the head is bluer.")
      .unit(Dimension::inverse_length);
  keys.add("polarisation", choice(laser.polarisation, {"x", "y", "circular"}),
           "Direction of E; x lies in the simulated plane.");
}

void add_lasy(Keys& keys, LaserConfig& laser) {
  keys.add("file", &laser.file,
           "A LASY file to load in place of the keys from wavelength to polarisation.");
  keys.add("save", &laser.save,
           "Write the pulse at its end to laser_NAME.h5, as a LASY file. It needs an envelope, in "
           "a cylinder or in 3D.");
}

} // namespace

Keys keys_of(LaserConfig& laser) {
  Keys keys;
  add_model(keys, laser);
  const auto first_shape_key = keys.all.size();
  add_gaussian_pulse(keys, laser);
  for (auto i = first_shape_key; i < keys.all.size() && !laser.file.empty(); ++i) {
    keys.all[i].conflict = "the laser's file already gives the pulse";
  }
  keys.add("energy", &laser.energy,
           "The pulse's energy, in place of a0 or field; it also rescales a file. In planar "
           "geometry it is that of the round pulse whose cut is simulated.")
      .unit(Dimension::energy)
      .within(1e-15, 1e9)
      .refused_if(laser.a0.has_value(), "energy and a0 both give the pulse's strength")
      .refused_if(laser.field.has_value(), "energy and field both give the pulse's strength");
  keys.add("start", &laser.start, "Position s at which the pulse appears.")
      .length(usual_distance)
      .by_default("the run's");
  keys.add("end", &laser.end, "Position s after which it is taken out.")
      .length(usual_distance)
      .by_default("the run's");
  keys.add("xi", &laser.xi, "Centre of the pulse, negative behind the window's front.")
      .length(usual_window)
      .by_default("required, except for a file");
  keys.add("phase", &laser.phase, "Phase of the carrier at the pulse's centre.")
      .unit(Dimension::angle);
  keys.add("x", &laser.x, "Offset in x.").length(usual_size);
  keys.add("angle", &laser.angle, "Small angle to the axis, dx/ds.")
      .unit(Dimension::angle)
      .within(-0.5, 0.5);
  keys.add("y", &laser.y, "3D: offset in y.").length(usual_size).in_volume();
  keys.add("angle_y", &laser.angle_y, "3D: small angle dy/ds.")
      .unit(Dimension::angle)
      .within(-0.5, 0.5)
      .in_volume();
  keys.add("front_tilt", &laser.front_tilt,
           "3D: slope dxi/dx of the pulse's front against its wave fronts, at the focus.")
      .unit(Dimension::angle)
      .within(-1, 1)
      .in_volume();
  add_lasy(keys, laser);
  return keys;
}

} // namespace aqwake::input
