#include "config.hpp"

#include "input/module.hpp"

#include <algorithm>

namespace aqwake::physics::envelope {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  std::optional<LaserModel> laser_model() const override {
    return LaserModel{model_name, "evolves only the pulse's amplitude and phase", true, model_name};
  }

  void complete(Config& config) const override {
    const auto& fields = config.output.fields;
    const auto own = [](const LaserConfig& laser) { return laser.model == model_name; };
    if (std::count(fields.begin(), fields.end(), model_name) > 0 &&
        std::none_of(config.lasers.begin(), config.lasers.end(), own)) {
      throw config.error("output.fields", "\"envelope\" needs a laser with model = \"envelope\"; "
                                          "a resolved pulse is part of \"E\"");
    }
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::envelope
