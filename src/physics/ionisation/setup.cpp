#include "physics/ionisation/setup/reach.hpp"

#include "physics/mobile_ions/config.hpp"
#include "setup/common/wording.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::physics::ionisation {
namespace {

using namespace setup;

using kernels::ionisation::Settings;

/// Refuses a model that cannot ionise, and warns of a gas that does not fit its plasma.
void check_gas(const GasConfig& gas, input::Config& config) {
  if (config.model.scheme == input::Scheme::paper) {
    throw config.error("plasma.gas", "the paper's scheme has no equation for a jet's charge that "
                                     "ionisation could feed; set model.scheme = \"light_front\"");
  }
  if (config.plasma.modules.get<mobile_ions::IonConfig>().motion == mobile_ions::Motion::mobile) {
    config.warn("plasma.ions", "only the ions of plasma.density move; those that the fields make "
                               "from the gas stay in place");
  }
  const input::Density density(config);
  const double most = density.most_admixed(gas_key);
  if (most == 0) {
    config.warn("plasma.gas", gas.fraction
                                  ? "gas_fraction refers to a plasma, and there is none; give "
                                    "gas_density for a neutral gas"
                                  : "its density is zero everywhere");
  } else if (gas.level * most > 1.001 * density.maximum()) {
    config.warn("plasma.gas_level",
                "the electrons that the gas has lost, " + density_text(gas.level * most) +
                    ", are not added to the plasma, which has fewer; count them in plasma.density");
  }
}

state::DensityProfile atoms_of(const PlasmaSurvey& survey, const state::Units& units) {
  return [plasma = std::make_shared<const PlasmaSurvey>(survey),
          units](double s, const std::vector<double>& x, std::vector<double>& atoms) {
    const double position = plasma->snapped(s * units.length);
    const std::string key = gas_key;
    atoms.resize(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) {
      atoms[j] = plasma->density().admixed(key, position, x[j] * units.length) / units.density;
    }
  };
}

state::VolumeProfile atoms_in_volume(const PlasmaSurvey& survey, const state::Units& units) {
  const auto across = [plasma = std::make_shared<const PlasmaSurvey>(survey), units,
                       key = std::string(gas_key)](double s, double x, double y) {
    return plasma->density().admixed(key, plasma->snapped(s * units.length), x * units.length,
                                     y * units.length) /
           units.density;
  };
  return {{}, across, false};
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config)
      : config_(config), keys_(config.plasma.modules.get<GasConfig>()) {
    check_gas(keys_, config);
  }

  void count_electrons(const Scene* scene, std::vector<input::Admixture>& all) const override {
    // A gas with no plasma counts as singly ionised at least, or nothing would set the scale.
    const int fewest = input::Density(config_).maximum() == 0 ? 1 : 0;
    for (input::Admixture& admixture : all) {
      if (admixture.key == gas_key) {
        admixture.electrons_each =
            std::max(fewest, scene != nullptr ? freed_electrons(config_, *scene) : 0);
      }
    }
  }

  void demand(const Scene& /*scene*/, Demands& demands) const override { demands.node_work += 2; }

  double least_half_width(const Scene& scene) const override {
    return ejection_reach(config_, scene);
  }

  void plan(const Scene& scene, const Advice& advice, kernels::Sizes& sizes) override {
    radii_ = ionisation_radii(config_, scene, advice.wake_radius);
    if (radii_.empty()) {
      return;
    }
    const double jets =
        sizes.jets * std::accumulate(radii_.begin(), radii_.end(), 0.0) / *config_.grid.half_width;
    sizes.modules.get<Settings>() = {static_cast<int>(radii_.size()), jets,
                                     jets / static_cast<double>(radii_.size())};
    sizes.jets += jets;
    sizes.jet_families += static_cast<double>(radii_.size());
  }

  void load_jets(const Scene& scene, state::Problem& problem) override {
    if (scene.plasma.density().most_admixed(gas_key) > 0) {
      warn_of_reach(scene, problem.units);
    }
    if (radii_.empty()) {
      return;
    }
    const std::vector<GasLevel> levels = bound_levels(config_.plasma);
    const state::Units& units = problem.units;
    Gas& gas = problem.modules.get<Gas>();
    gas.profile = atoms_of(scene.plasma, units);
    gas.first_family = problem.plasma.families.size();
    const std::size_t other_jets = problem.plasma.jets();
    for (std::size_t k = 0; k < radii_.size(); ++k) {
      gas.levels.push_back({levels[k].rate * units.length / constants::speed_of_light,
                            levels[k].field / units.electric_field, levels[k].power});
      const double radius =
          is_volume(problem.grid.geometry())
              ? *std::min_element(radii_.begin(),
                                  radii_.begin() + static_cast<std::ptrdiff_t>(k) + 1)
              : radii_[k];
      const auto occupied = [&](double x) {
        const double r = std::abs(x) * units.length;
        return r <= radius && scene.plasma.density().radial(r) > 0;
      };
      problem.plasma.families.push_back(
          state::make_lattice(problem.grid, config_.plasma.particles_per_cell, occupied));
      problem.plasma.families.back().reserve = gas.profile;
      problem.plasma.families.back().volume_reserve = atoms_in_volume(scene.plasma, units);
    }
    problem.modules.get<Settings>().jets = static_cast<double>(problem.plasma.jets() - other_jets);
    problem.modules.get<Settings>().sites =
        static_cast<double>(problem.plasma.families[gas.first_family].size());
  }

  void describe(std::vector<Advice::Line>& lines) const override {
    lines.push_back({"gas", radii_.empty()
                                ? "no field of the run can ionise it"
                                : "followed from charge " + std::to_string(keys_.level) +
                                      " up to " + std::to_string(keys_.level + radii_.size())});
  }

private:
  void warn_of_reach(const Scene& scene, const state::Units& units) const {
    if (freed_electrons(config_, scene) == 0) {
      const double needed = field_for_rate(bound_levels(config_.plasma).front(),
                                           constants::speed_of_light / units.length);
      config_.warn("plasma.gas",
                   "it takes about " + number_text(needed / 1e9) +
                       " GV/m to ionise, more than the drivers have as the deck gives "
                       "them; little of it is ionised unless they or the wake get stronger");
    }
    if (const double reach = ejection_reach(config_, scene);
        *config_.grid.half_width < 0.7 * reach) {
      config_.warn("grid.half_width",
                   "electrons that the driver throws out may reach the wall, and the "
                   "field of their bounce then ionises the gas beyond the plasma; raise it to " +
                       length_text(reach));
    }
  }

  input::Config& config_;
  GasConfig keys_;
  std::vector<double> radii_; ///< within which each level has jets
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return config.plasma.modules.get<GasConfig>().element ? std::make_unique<Loader>(config)
                                                        : nullptr;
}

} // namespace aqwake::physics::ionisation
