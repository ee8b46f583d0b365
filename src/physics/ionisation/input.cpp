#include "config.hpp"

#include "input/deck/elements.hpp"
#include "input/density/load_density.hpp"
#include "input/module.hpp"
#include "input/schema/schema.hpp"
#include "input/schema/schema_plasma.hpp"
#include "input/text/spelling.hpp"
#include "input/text/text.hpp"

#include <algorithm>

namespace aqwake::physics::ionisation {
namespace {

using namespace input;

constexpr const char* group = "gas";
constexpr const char* level_meaning =
    "Electrons that each atom has lost at the start. They are not added to plasma.density.";

/// By its symbol or its name, in any case. CO is no cobalt.
const Element* find_element(const std::string& text) {
  const std::string word = lower_case(trim(text));
  const auto* found = std::find_if(std::begin(elements), std::end(elements), [&](const auto& each) {
    return word == lower_case(each.symbol) || word == each.name;
  });
  return found == std::end(elements) || trim(text) == "CO" ? nullptr : found;
}

double mass_of(const GasConfig& gas) {
  const Element* element = find_element(gas.element);
  return gas.mass.value_or(element != nullptr ? element->weight * constants::atomic_mass_unit : 0);
}

void settle_element(GasConfig& gas, const Config& config) {
  const std::string key = gas.prefix.empty() ? gas.key("element") : gas.key();
  if (gas.element.empty())
    throw config.error(gas.key(), R"(give its element, such as element = "Rb")");
  const Element* element = find_element(gas.element);
  if (element == nullptr) {
    std::vector<std::string> names;
    for (const Element& each : elements)
      names.emplace_back(each.name);
    const std::string nearest = nearest_spelling(gas.element, names);
    throw config.error(key, excerpt(gas.element) + " is no element from hydrogen to caesium; " +
                                (nearest.empty() ? "give a symbol such as \"N\", and for molecules "
                                                   "count each kind of atom as a gas"
                                                 : "did you mean \"" + nearest + "\"?"));
  }
  gas.element = element->symbol;
  gas.protons = element->protons;
}

void complete_gas(GasConfig& gas, Config& config) {
  settle_element(gas, config);
  if (!gas.profile.given() && !gas.fraction) {
    throw config.error(gas.key(), std::string("give the amount of gas as ") +
                                      (gas.prefix.empty()
                                           ? "density, density_file, density_formula or fraction"
                                           : "gas_density or gas_fraction"));
  }
  if (gas.prefix.empty())
    load_density(gas.profile, gas.table, config, mass_of(gas));
  const auto absurd = [](const Point& point) { return point.value > 1e32; };
  if (std::any_of(gas.profile.density.begin(), gas.profile.density.end(), absurd)) {
    throw config.error(gas.key(gas.profile.profile_key()),
                       "it is too large; check its exponent and unit");
  }
  if (gas.fraction.value_or(0) > 1e9)
    throw config.error(gas.key("fraction"), "it is too large; give a density instead");
  if (gas.level >= gas.protons) {
    throw config.error(gas.key("level"), "this gas has no electron left to ionise; use 0 to " +
                                             std::to_string(gas.protons - 1));
  }
}

class Input final : public input::Module {
public:
  void add_plasma_keys(Keys& keys, PlasmaConfig& plasma) const override {
    auto& gas = plasma.modules.get<GasConfig>();
    const bool none = gas.element.empty();
    constexpr auto why = "it describes plasma.gas, which is not set";
    keys.add("gas", &gas.element,
             "The element of a gas that stays in place, and shares the plasma's scale, shift and "
             "radial keys. [gas.NAME] can do more.");
    as_density(keys.add("gas_density", &gas.profile.density,
                        "Its atoms on the axis: one value, or [s, n] points as for density."))
        .at_least(0)
        .refused_if(none, why);
    keys.add("gas_fraction", &gas.fraction, "Or: its atoms for each plasma electron.")
        .positive()
        .refused_if(none, why)
        .refused_if(gas.profile.given(),
                    "gas_fraction and gas_density both give the amount of gas");
    keys.add("gas_level", &gas.level, level_meaning).within(0, 54).refused_if(none, why);
  }

  std::optional<TableGroup> table_group() const override { return TableGroup{group, "dopant"}; }

  void add_table_keys(Keys& keys, NamedTable& table) const override {
    auto& gas = table.values.get<GasConfig>();
    keys.add("element", &gas.element, "The symbol or name of an element, from H to Cs.")
        .by_default("required");
    keys.add("fraction", &gas.fraction, "Atoms for each electron of the plasma, wherever that is.")
        .positive()
        .refused_if(gas.profile.given(), "fraction and a density both give the amount of gas");
    const std::size_t first = keys.all.size();
    add_density_keys(keys, gas.profile,
                     "Or: atoms on the axis, as one value or as [s, n] points. The plasma's keys "
                     "do not change them.");
    for (std::size_t k = first; k < keys.all.size(); ++k)
      keys.all[k].refused_if(gas.fraction && !gas.profile.given(),
                             "with fraction, the gas has the plasma's profile");
    keys.add("level", &gas.level, level_meaning).within(0, 54);
    keys.add("ions", choice(gas.ions, {"fixed", "mobile"}), "Whether its ions move.")
        .by_default("plasma.ions");
    keys.add("mass", &gas.mass, "The mass of an atom, such as \"87 u\".")
        .unit(Dimension::mass)
        .within(1e-29, 1e-15)
        .by_default("the element's");
  }

  void add_admixtures(const Config& config, std::vector<Admixture>& all) const override {
    if (config.origins.given("plasma.gas")) {
      const auto& gas = config.plasma.modules.get<GasConfig>();
      auto profile = static_cast<const DensityKeys&>(config.plasma);
      profile.density = gas.profile.density;
      profile.density_file = profile.density_formula = "";
      profile.smooth_density.clear();
      profile.map.reset();
      all.push_back({"plasma", "gas_", profile, gas.fraction.value_or(0)});
    }
    for (const NamedTable& table : config.tables) {
      if (const auto& gas = table.values.get<GasConfig>(); table.group == group)
        all.push_back({table.group + "." + table.name, "", gas.profile, gas.fraction.value_or(0),
                       mass_of(gas)});
    }
  }

  void complete(Config& config) const override {
    if (auto& gas = config.plasma.modules.get<GasConfig>(); !gas.element.empty()) {
      gas.table = "plasma";
      gas.prefix = "gas_";
      complete_gas(gas, config);
    }
    for (NamedTable& table : config.tables) {
      if (table.group != group)
        continue;
      auto& gas = table.values.get<GasConfig>();
      gas.table = table.group + "." + table.name;
      gas.ions = gas.ions.value_or(config.plasma.modules.get<mobile_ions::IonConfig>().motion);
      complete_gas(gas, config);
      gas.mass = mass_of(gas);
    }
  }
};

} // namespace

std::vector<GasConfig> gases_of(const Config& config) {
  std::vector<GasConfig> gases;
  if (const auto& gas = config.plasma.modules.get<GasConfig>(); !gas.element.empty())
    gases.push_back(gas);
  for (const NamedTable& table : config.tables)
    if (table.group == group)
      gases.push_back(table.values.get<GasConfig>());
  return gases;
}

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::ionisation
