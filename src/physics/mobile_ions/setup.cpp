#include "config.hpp"

#include "setup/common/quiet_start.hpp"
#include "setup/module.hpp"
#include "setup/plasma/plasma.hpp"

namespace aqwake::physics::mobile_ions {
namespace {

using namespace setup;

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config)
      : config_(config), ions_(config.plasma.modules.get<IonConfig>()) {}

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.soft_channel |= mobile();
    demands.even_cells |= mobile() && ions_.temperature > 0;
    demands.model.out_of_plane |= mobile() && ions_.temperature > 0;
  }

  bool keeps_mirror(int /*axis*/) const override { return !mobile() || ions_.temperature == 0; }

  void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    if (mobile()) {
      sizes.jets *=
          1 + static_cast<double>(ions_.particles_per_cell) / config_.plasma.particles_per_cell;
      ++sizes.jet_families;
    }
  }

  void load_jets(const Scene& scene, state::Problem& problem) override {
    problem.plasma.ion_charge = ions_.charge;
    if (!mobile()) {
      return;
    }
    state::JetFamily& family = problem.plasma.families.emplace_back(
        plasma_lattice(config_, scene.plasma, problem, ions_.particles_per_cell));
    family.charge_sign = 1;
    family.charge_to_mass = ions_.charge * constants::electron_mass / ions_.mass;
    heat(family, ions_.temperature, ions_.mass, derive_seed(config_.model.seed, "plasma.ions"),
         problem.grid.geometry());
  }

private:
  bool mobile() const { return ions_.motion == Motion::mobile; }

  const input::Config& config_;
  IonConfig ions_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::make_unique<Loader>(config);
}

} // namespace aqwake::physics::mobile_ions
