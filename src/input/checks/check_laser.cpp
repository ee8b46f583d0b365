#include "checks.hpp"
#include "input/module.hpp"

namespace aqwake::input {

void complete_laser(LaserConfig& laser, Config& config) {
  const std::string table = "laser." + laser.name;
  if (has_axis(config.model.geometry) && (laser.x != 0 || laser.angle != 0)) {
    throw config.error(table + (laser.x != 0 ? ".x" : ".angle"),
                       "in cylindrical geometry a laser stays on the axis; remove the key, or "
                       "set model.geometry = \"planar\" or \"3d\"");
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
  require(laser.a0 || laser.field, "a0 or field");
  require(laser.xi.has_value(), "xi, which is negative behind the window's front");
  if (*laser.waist < *laser.wavelength) {
    config.warn(table + ".waist",
                "it is less than the wavelength, where a paraxial Gaussian pulse is not valid");
  }
}

} // namespace aqwake::input
