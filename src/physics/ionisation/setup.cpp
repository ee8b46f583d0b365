#include "physics/ionisation/setup/gas_jets.hpp"
#include "physics/ionisation/setup/reach.hpp"

#include "setup/common/wording.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::physics::ionisation {
namespace {

using namespace setup;

using kernels::ionisation::Settings;

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {
    const input::Density density(config);
    has_plasma_ = density.maximum() > 0;
    for (const GasConfig& gas : gases_of(config)) {
      gases_.push_back({gas, gases_.size(), density.most_admixed(gases_.size()) > 0});
      check(gases_.back(), density);
    }
  }

  void count_electrons(const Scene* scene, std::vector<input::Admixture>& all) const override {
    int most = 0;
    for (const PlannedGas& gas : gases_) {
      const int freed = scene != nullptr ? freed_electrons(gas.keys, config_, *scene) : 0;
      all[gas.admixture].electrons_each = freed;
      most = std::max(most, gas.exists ? freed : 0);
    }
    // With no plasma, gases count as singly ionised at least, or nothing would set the scale.
    for (const PlannedGas& gas : gases_) {
      if (most == 0 && !has_plasma_) {
        all[gas.admixture].electrons_each = 1;
      }
    }
  }

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    for (const PlannedGas& gas : gases_) {
      demands.node_work += 2;
      demands.soft_channel |= gas.keys.moves();
    }
  }

  double least_half_width(const Scene& scene) const override {
    return ejection_reach(config_, scene);
  }

  void plan(const Scene& scene, const Advice& advice, kernels::Sizes& sizes) override {
    const double per_family = sizes.jets / sizes.jet_families;
    for (PlannedGas& gas : gases_) {
      if (gas.exists) {
        gas.radii = ionisation_radii(gas.keys, config_, scene, advice.wake_radius);
      }
      if (!gas.has_jets()) {
        continue;
      }
      const double each = gas.keys.moves() ? 2 : 1;
      const double whole = gas.keys.moves() && gas.keys.level > 0 ? 1 : 0;
      const double reach = std::accumulate(gas.radii.begin(), gas.radii.end(), 0.0);
      sizes.jets += per_family * (whole + each * reach / *config_.grid.half_width);
      sizes.jet_families += whole + each * static_cast<double>(gas.radii.size());
      sizes.modules.get<Settings>().levels += static_cast<int>(gas.radii.size());
    }
  }

  void load_jets(const Scene& scene, state::Problem& problem) override {
    warn_of_reach(scene, problem.units);
    if (std::any_of(gases_.begin(), gases_.end(), std::mem_fn(&PlannedGas::has_jets))) {
      load_gases(gases_, config_, scene.plasma, problem);
    }
  }

  void describe(std::vector<Advice::Line>& lines) const override {
    for (const PlannedGas& gas : gases_) {
      const GasConfig& keys = gas.keys;
      const std::string name = keys.prefix.empty() ? keys.table.substr(keys.table.find('.') + 1) +
                                                         " (" + keys.element + "): "
                                                   : "";
      lines.push_back(
          {"gas",
           name +
               (gas.radii.empty() ? "no field of the run can ionise it"
                                  : "followed from charge " + std::to_string(keys.level) +
                                        " up to " + std::to_string(keys.level + gas.radii.size())) +
               (keys.moves() ? "; its ions move" : "")});
    }
  }

private:
  /// Refuses a model that cannot ionise, and warns of a gas that does not fit its plasma.
  void check(const PlannedGas& planned, const input::Density& density) {
    const GasConfig& gas = planned.keys;
    if (config_.model.scheme == input::Scheme::paper) {
      throw config_.error(gas.key(), "the paper's scheme has no equation for a jet's charge that "
                                     "ionisation could feed; set model.scheme = \"light_front\"");
    }
    if (!gas.ions && config_.plasma.modules.get<mobile_ions::IonConfig>().motion ==
                         mobile_ions::Motion::mobile) {
      config_.warn("plasma.ions",
                   "only the ions of plasma.density move; those that the fields make "
                   "from plasma.gas stay in place, unless it is a table [gas.NAME]");
    }
    const double lost = gas.level * density.most_admixed(planned.admixture);
    const std::string uncounted =
        "the electrons that the gas has lost, " + density_text(lost) +
        ", are not added to the plasma, which has fewer; count them in plasma.density";
    fraction_lost_ += gas.level * gas.fraction.value_or(0);
    if (!planned.exists) {
      config_.warn(gas.key(), gas.fraction
                                  ? gas.prefix + "fraction refers to a plasma, and there " +
                                        "is none; give " + gas.prefix + "density for a neutral gas"
                                  : "its density is zero everywhere");
    } else if (lost > 1.001 * density.maximum() && gas.moves()) {
      throw config_.error(gas.key("level"), uncounted);
    } else if (lost > 1.001 * density.maximum()) {
      config_.warn(gas.key("level"), uncounted);
    } else if (gas.level > 0 && gas.fraction && fraction_lost_ > 1.001) {
      config_.warn(gas.key("level"), "the gases together have lost more electrons than the plasma "
                                     "has; lower their fractions");
    }
  }

  /// A gas that starts as ions may well be meant to stay so.
  void warn_of_reach(const Scene& scene, const state::Units& units) const {
    for (const PlannedGas& gas : gases_) {
      const bool of_ions = gas.keys.level > 0 && gas.keys.prefix.empty();
      if (!gas.exists || of_ions || freed_electrons(gas.keys, config_, scene) > 0) {
        continue;
      }
      const double needed =
          field_for_rate(bound_levels(gas.keys).front(), constants::speed_of_light / units.length);
      config_.warn(gas.keys.key(),
                   "it takes about " + number_text(needed / 1e9) +
                       " GV/m to ionise, more than the drivers have as the deck gives "
                       "them; little of it is ionised unless they or the wake get stronger");
    }
    if (const double reach = ejection_reach(config_, scene);
        *config_.grid.half_width < 0.7 * reach &&
        std::any_of(gases_.begin(), gases_.end(), std::mem_fn(&PlannedGas::exists))) {
      config_.warn("grid.half_width",
                   "electrons that the driver throws out may reach the wall, and the "
                   "field of their bounce then ionises the gas beyond the plasma; raise it to " +
                       length_text(reach));
    }
  }

  input::Config& config_;
  std::vector<PlannedGas> gases_;
  bool has_plasma_;
  double fraction_lost_ = 0; ///< electrons, for each of the plasma's
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return gases_of(config).empty() ? nullptr : std::make_unique<Loader>(config);
}

} // namespace aqwake::physics::ionisation
