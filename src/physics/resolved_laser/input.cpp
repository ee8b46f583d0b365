#include "config.hpp"

#include "input/module.hpp"

namespace aqwake::physics::resolved_laser {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  std::optional<LaserModel> laser_model() const override {
    return LaserModel{model_name, "follows each wavelength, in planar geometry or 3D"};
  }

  void complete(Config& config) const override {
    for (const LaserConfig& laser : config.lasers) {
      const std::string key = "laser." + laser.name + ".model";
      if (laser.model == model_name && has_axis(config.model.geometry)) {
        throw config.error(key,
                           "a resolved laser is not axisymmetric, so it cannot run in "
                           "cylindrical geometry; set model.geometry = \"planar\" or \"3d\", or " +
                               key + " = \"envelope\"");
      }
    }
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::resolved_laser
