#include "config.hpp"

#include "input/module.hpp"
#include "input/text/text.hpp"

namespace aqwake::physics::trapping {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_plasma_keys(Keys& keys, PlasmaConfig& plasma) const override {
    keys.add("trapping", &plasma.modules.get<TrappingConfig>().on,
             "Hand the electrons that the wake captures to the beam named trapped.");
    keys.add("trapped_energy_min", &plasma.modules.get<TrappingConfig>().energy_min,
             "The outputs of the beam trapped count only electrons above this energy.")
        .unit(Dimension::energy)
        .at_least(0)
        .by_default("5 MeV; 0 in the conservative scheme")
        .idle_if(!plasma.modules.get<TrappingConfig>().on, "plasma.trapping is off");
  }

  void complete(Config& config) const override {
    for (const BeamConfig& beam : config.beams)
      if (starts_with(lower_case(beam.name), beam_name))
        throw config.error(
            "beam." + beam.name,
            "names that start with trapped are reserved for trapped plasma electrons; rename it");
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::trapping
