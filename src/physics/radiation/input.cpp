#include "config.hpp"

#include "input/module.hpp"

namespace aqwake::physics::radiation {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_beam_keys(Keys& keys, BeamConfig& beam) const override {
    keys.add("radiation_reaction", &beam.modules.get<RadiationConfig>().on,
             "Let the particles lose energy by radiating.");
  }

  void complete(Config& config) const override {
    for (const BeamConfig& beam : config.beams)
      if (beam.rigid && beam.modules.get<RadiationConfig>().on)
        config.warn("beam." + beam.name + ".radiation_reaction",
                    "it has no effect on a rigid beam");
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::radiation
