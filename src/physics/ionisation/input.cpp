#include "config.hpp"

#include "input/module.hpp"
#include "input/schema/schema.hpp"

#include <algorithm>

namespace aqwake::physics::ionisation {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_plasma_keys(Keys& keys, PlasmaConfig& plasma) const override {
    auto& gas = plasma.modules.get<GasConfig>();
    constexpr auto why = "it describes plasma.gas, which is not set";
    keys.add("gas", choice(gas.element, {"H", "He", "Li", "N", "Ar"}),
             "A gas that the fields can ionise.");
    as_density(
        keys.add(gas_key, &gas.density,
                 "Atoms of the gas on the axis: one value, or [s, n] points as for density."))
        .at_least(0)
        .refused_if(!gas.element, why);
    keys.add("gas_fraction", &gas.fraction, "Or: atoms of the gas for each plasma electron.")
        .positive()
        .refused_if(!gas.element, why)
        .refused_if(!gas.density.empty(),
                    "gas_fraction and gas_density both give the amount of gas");
    keys.add("gas_level", &gas.level,
             "Electrons that each atom has lost at the start. They are not added to density.")
        .within(0, 17)
        .refused_if(!gas.element, why);
  }

  std::optional<Admixture> admixture(const PlasmaConfig& plasma) const override {
    const auto& gas = plasma.modules.get<GasConfig>();
    return Admixture{gas_key, gas.density, gas.fraction.value_or(0)};
  }

  void complete(Config& config) const override {
    const auto& gas = config.plasma.modules.get<GasConfig>();
    if (!gas.element)
      return;
    if (gas.density.empty() && !gas.fraction)
      throw config.error("plasma.gas", "give the amount of gas as gas_density or gas_fraction");
    const auto absurd = [](const Point& point) { return point.value > 1e32; };
    if (std::any_of(gas.density.begin(), gas.density.end(), absurd))
      throw config.error("plasma.gas_density", "it is too large; check its exponent and unit");
    if (gas.fraction.value_or(0) > 1e9)
      throw config.error("plasma.gas_fraction", "it is too large; give gas_density instead");
    constexpr int protons[] = {1, 2, 3, 7, 18}; // in the order of Element
    if (const int most = protons[static_cast<int>(*gas.element)] - 1; gas.level > most) {
      throw config.error("plasma.gas_level", "this gas has no electron left to ionise; use 0 to " +
                                                 std::to_string(most));
    }
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::ionisation
