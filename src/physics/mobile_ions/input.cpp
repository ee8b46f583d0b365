#include "config.hpp"
#include "input/checks/checks.hpp"

#include "input/deck/limits.hpp"
#include "input/module.hpp"

namespace aqwake::physics::mobile_ions {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_plasma_keys(Keys& keys, PlasmaConfig& plasma) const override {
    auto& ions = plasma.modules.get<IonConfig>();
    const bool fixed = ions.motion == Motion::fixed;
    constexpr auto why = "the ions are fixed; set ions = \"mobile\"";
    keys.add("ions", choice(ions.motion, {"fixed", "mobile"}), "Whether the ions move.");
    keys.add("ion_mass", &ions.mass, "A mass such as \"7 u\", or an element such as \"Li\".")
        .unit(Dimension::mass)
        .within(1e-31, 1e-15)
        .idle_if(fixed, why);
    keys.add("ion_charge", &ions.charge, "Charge of an ion, in units of e.")
        .within(1, 120)
        .idle_if(fixed, why);
    keys.add("ion_particles_per_cell", &ions.particles_per_cell,
             "Ion jets in each transverse cell.")
        .within(1, limits::particles_per_cell)
        .by_default("particles_per_cell")
        .idle_if(fixed, why);
    keys.add("ion_temperature", &ions.temperature, "Temperature of the ions.")
        .unit(Dimension::temperature)
        .at_least(0)
        .idle_if(fixed, why);
  }

  void complete(Config& config) const override {
    if (!config.origins.given("plasma.ion_particles_per_cell"))
      config.plasma.modules.get<IonConfig>().particles_per_cell = config.plasma.particles_per_cell;
    else if (is_volume(config.model.geometry))
      make_square(config.plasma.modules.get<IonConfig>().particles_per_cell,
                  "plasma.ion_particles_per_cell", config);
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::mobile_ions
