#include "gas_jets.hpp"

#include "input/density/density_field.hpp"
#include "reach.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace aqwake::physics::ionisation {
namespace {

using kernels::ionisation::Settings;
/// In plasma units.
using Amount = std::function<double(double s, double x, double y)>;

/// The densities of all gases, in plasma units.
class Target {
public:
  Target(const std::vector<PlannedGas>& gases, const input::Config& config,
         setup::PlasmaSurvey survey, const state::Units& units)
      : survey_(std::move(survey)), free_(config), units_(units) {
    for (const PlannedGas& gas : gases) {
      moving_charges_.push_back(gas.keys.moves() ? gas.keys.level : 0);
    }
  }

  /// There are no more moving ions than the plasma has electrons for.
  double atoms(std::size_t gas, double s, double x, double y) const {
    const double given = admixed(gas, s, x, y);
    return moving_charges_[gas] > 0 && given > 0
               ? given * std::min(1.0, electrons(s, x, y) / moving_charge(s, x, y))
               : given;
  }
  /// The charge of the ions that are of no moving gas.
  double other_ions(double s, double x, double y) const {
    return std::max(electrons(s, x, y) - moving_charge(s, x, y), 0.0);
  }

private:
  double admixed(std::size_t gas, double s, double x, double y) const {
    const double unit = units_.length;
    return free_.admixed(gas, survey_.snapped(s * unit), x * unit, y * unit) / units_.density;
  }
  double electrons(double s, double x, double y) const {
    const double unit = units_.length;
    return free_(survey_.snapped(s * unit), x * unit, y * unit) / units_.density;
  }
  double moving_charge(double s, double x, double y) const {
    double sum = 0;
    for (std::size_t gas = 0; gas < moving_charges_.size(); ++gas) {
      sum += moving_charges_[gas] > 0 ? moving_charges_[gas] * admixed(gas, s, x, y) : 0;
    }
    return sum;
  }

  setup::PlasmaSurvey survey_;
  input::Density free_;
  state::Units units_;
  std::vector<int> moving_charges_;
};

state::DensityProfile on_line(const Amount& amount) {
  return [amount](double s, const std::vector<double>& x, std::vector<double>& values) {
    values.resize(x.size());
    std::transform(x.begin(), x.end(), values.begin(), [&](double at) { return amount(s, at, 0); });
  };
}

void give_profile(state::JetFamily& family, const Amount& amount) {
  family.profile = on_line(amount);
  family.volume_profile = {{}, amount, false};
}

void make_room_for_ions(const std::vector<PlannedGas>& gases,
                        const std::shared_ptr<const Target>& target, state::Problem& problem) {
  bool any = false;
  double share = 0;
  for (const PlannedGas& gas : gases) {
    any |= gas.keys.moves() && gas.keys.level > 0;
    share += gas.keys.moves() ? gas.keys.level * gas.keys.fraction.value_or(0) : 0;
  }
  for (state::JetFamily& family : problem.plasma.families) {
    if (!any || family.charge_sign < 0) {
      continue;
    }
    if (share > 1 - 1e-9) {
      family = state::make_lattice(problem.grid, family.per_cell, [](double) { return false; });
      continue;
    }
    give_profile(family,
                 [target](double s, double x, double y) { return target->other_ions(s, x, y); });
    // A volume samples all jets that start filled in one way.
    state::VolumeProfile& whole = problem.plasma.volume_profile;
    whole = {[](double /*s*/) { return 1.0; },
             [parts = whole](double s, double x, double y) {
               return parts.along(s) * parts.across(s, x, y);
             },
             false};
  }
}

Gas load_gas(const PlannedGas& planned, const Amount& atoms, const input::Config& config,
             const input::DensityField& field, state::Problem& problem) {
  const GasConfig& keys = planned.keys;
  const state::Units& units = problem.units;
  const bool volume = is_volume(problem.grid.geometry());
  auto& families = problem.plasma.families;
  const auto add_family = [&](double radius, int charge) -> state::JetFamily& {
    state::JetFamily& family = families.emplace_back(
        state::make_lattice(problem.grid, config.plasma.particles_per_cell, [&](double x) {
          const double r = std::abs(x) * units.length;
          return r <= radius && field.radial(r) > 0;
        }));
    give_profile(family, atoms);
    family.fed = true;
    if (charge > 0) {
      family.charge_sign = 1;
      family.charge_to_mass = charge * constants::electron_mass / *keys.mass;
    }
    return family;
  };

  Gas gas{on_line(atoms), {}, keys.level, families.size()};
  const std::vector<GasLevel> levels = bound_levels(keys);
  for (std::size_t k = 0; k < planned.radii.size(); ++k) {
    gas.levels.push_back({levels[k].rate * units.length / constants::speed_of_light,
                          levels[k].field / units.electric_field, levels[k].power});
    add_family(planned.radii[k], -1);
  }
  if (!keys.moves()) {
    return gas;
  }
  gas.first_ions = families.size();
  if (const int charge = keys.level; charge > 0) {
    state::JetFamily& ions = add_family(std::numeric_limits<double>::infinity(), charge);
    if (!volume) {
      ions.fed = false;
      give_profile(ions, [=](double s, double x, double y) { return charge * atoms(s, x, y); });
    }
  }
  for (std::size_t k = 0; k < planned.radii.size(); ++k) {
    add_family(planned.radii[k], keys.level + 1 + static_cast<int>(k));
  }
  return gas;
}

} // namespace

void load_gases(const std::vector<PlannedGas>& gases, const input::Config& config,
                const setup::PlasmaSurvey& survey, state::Problem& problem) {
  const auto target = std::make_shared<const Target>(gases, config, survey, problem.units);
  make_room_for_ions(gases, target, problem);
  std::vector<PlannedGas> ordered = gases;
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const PlannedGas& gas) { return !gas.keys.moves(); });
  Settings& settings = problem.modules.get<Settings>() = {0, std::numeric_limits<double>::max()};
  Gases& loaded = problem.modules.get<Gases>();
  for (const PlannedGas& planned : ordered) {
    if (!planned.has_jets()) {
      continue;
    }
    const auto atoms = [target, which = planned.admixture](double s, double x, double y) {
      return target->atoms(which, s, x, y);
    };
    const std::size_t jets = problem.plasma.jets();
    Gas& gas = loaded.emplace_back(
        load_gas(planned, atoms, config, survey.density().field_of(planned.admixture), problem));
    for (GasLevel& level : gas.levels) {
      level.gas = static_cast<int>(loaded.size()) - 1;
    }
    const auto levels = static_cast<int>(gas.levels.size());
    settings.levels += levels;
    settings.moves |= gas.moves();
    if (levels > 0) {
      settings.least_field = std::min(settings.least_field, gas.levels[0].field);
    }
    if (gas.moves() || is_volume(problem.grid.geometry())) {
      settings.sites += static_cast<double>(problem.plasma.families[gas.widest_family()].size());
      settings.site_levels = std::max(settings.site_levels, levels);
    } else {
      ++settings.node_gases;
      settings.node_levels += levels;
      settings.jets += static_cast<double>(problem.plasma.jets() - jets);
    }
  }
}

} // namespace aqwake::physics::ionisation
