#include "checks.hpp"
#include "input/module.hpp"

namespace aqwake::input {
namespace {

void check_presence(const LaserConfig& laser, const std::string& table, Config& config) {
  const auto text = [](double s) { return describe_quantity(s, Dimension::length); };
  const PropagationConfig& run = config.propagation;
  if (laser.start && laser.end && *laser.end <= *laser.start)
    throw config.error(table + ".end", "it must be after the start, " + text(*laser.start));
  const std::string never = "the run goes from " + text(run.start) + " to " + text(run.end) +
                            ", so the pulse never appears; check the unit, and [propagation]";
  if (laser.start.value_or(run.start) > run.end) {
    config.warn(table + ".start", never);
  } else if (laser.end && *laser.end <= run.start) {
    config.warn(table + ".end", never);
  } else if (laser.start.value_or(run.start) < run.start && !laser.file.empty()) {
    throw config.error(table + ".start",
                       "a file is the pulse at its start, which lies before the run's, " +
                           text(run.start) + "; move one of them");
  }
}

} // namespace

void complete_laser(LaserConfig& laser, Config& config) {
  const std::string table = "laser." + laser.name;
  if (has_axis(config.model.geometry) && (laser.x != 0 || laser.angle != 0)) {
    throw config.error(table + (laser.x != 0 ? ".x" : ".angle"),
                       "in cylindrical geometry a laser stays on the axis; remove the key, or "
                       "set model.geometry = \"planar\" or \"3d\"");
  }
  check_presence(laser, table, config);
  if (laser.save && (!model_of(laser).reads_files || uniform_in_y(config.model.geometry))) {
    throw config.error(table + ".save", "a LASY file holds an envelope in a cylinder or in 3D; "
                                        "remove the key, and use the meshes of output.fields");
  }
  if (!is_volume(config.model.geometry))
    laser.y = laser.angle_y = laser.front_tilt = 0;
  if (!laser.file.empty()) {
    if (model_of(laser).reads_files)
      return;
    laser.model.clear();
    throw config.error(table + ".model",
                       "this model cannot carry a LASY file's pulse; set model = \"" +
                           model_of(laser).name + '"');
  }
  const auto require = [&](bool given, const std::string& keys) {
    if (!given)
      throw config.error(table, "the pulse is incomplete; give " + keys);
  };
  require(laser.wavelength.has_value(), "wavelength");
  require(laser.waist.has_value(), "waist");
  require(laser.length || laser.duration, "length or duration");
  require(laser.a0 || laser.field || laser.energy, "a0, field or energy");
  require(laser.xi.has_value(), "xi, which is negative behind the window's front");
  if (*laser.waist < *laser.wavelength) {
    config.warn(table + ".waist",
                "it is less than the wavelength, where a paraxial Gaussian pulse is not valid");
  }
}

} // namespace aqwake::input
