#include "config.hpp"

#include "input/module.hpp"
#include "physics/mobile_ions/config.hpp"

#include <algorithm>

namespace aqwake::physics::scattering {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_plasma_keys(Keys& keys, PlasmaConfig& plasma) const override {
    keys.add("ion_atomic_number", &plasma.modules.get<NucleusConfig>().atomic_number,
             "Protons in an ion's nucleus, on which beams scatter.")
        .within(1, 120)
        .by_default("ion_charge");
  }

  void add_beam_keys(Keys& keys, BeamConfig& beam) const override {
    bool& on = beam.modules.get<ScatteringConfig>().on;
    keys.add("scattering", &on, "Let the particles scatter on the plasma's ions and on the gases.")
        .refused_if(beam.rigid && on, "a rigid beam does not scatter; test = true makes a beam "
                                      "that moves and drives no wake");
  }

  void complete(Config& config) const override {
    const auto& number = config.plasma.modules.get<NucleusConfig>().atomic_number;
    const auto& ions = config.plasma.modules.get<mobile_ions::IonConfig>();
    const bool used =
        std::any_of(config.beams.begin(), config.beams.end(),
                    [](const BeamConfig& beam) { return beam.modules.get<ScatteringConfig>().on; });
    constexpr auto key = "plasma.ion_atomic_number";
    if (number && *number < ions.charge)
      throw config.error(key, "an ion cannot have fewer protons than plasma.ion_charge; raise it");
    if (number && !used)
      config.warn(key, "it has no effect because no beam has scattering = true");
    if (!number && used && ions.mass > 3.1 * ions.charge * constants::proton_mass)
      throw config.error(
          key, "scattering on ions as heavy as plasma.ion_mass needs their atomic number; give it");
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::scattering
