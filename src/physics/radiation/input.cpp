#include "config.hpp"

#include "input/module.hpp"

namespace aqwake::physics::radiation {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_beam_keys(Keys& keys, BeamConfig& beam) const override {
    auto& own = beam.modules.get<RadiationConfig>();
    keys.add("radiation_reaction", &own.reaction, "Let the particles lose energy by radiating.");
    keys.add("radiation", &own.spectrum,
             "Write the spectrum that the beam radiates to radiation_NAME.csv.")
        .refused_if(beam.rigid && own.spectrum, "a rigid beam does not radiate; test = true makes "
                                                "a beam that moves and drives no wake");
  }

  void complete(Config& config) const override {
    for (const BeamConfig& beam : config.beams)
      if (beam.rigid && beam.modules.get<RadiationConfig>().reaction)
        config.warn("beam." + beam.name + ".radiation_reaction",
                    "it has no effect on a rigid beam");
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::radiation
