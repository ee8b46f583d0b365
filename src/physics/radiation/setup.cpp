#include "config.hpp"
#include "state.hpp"

#include "kernels/physics/radiation/settings.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::radiation {
namespace {

using namespace setup;

bool radiates(const input::BeamConfig& beam) { return beam.modules.get<RadiationConfig>().on; }

class Loader final : public setup::Module {
public:
  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.model.beam_forces = true;
  }

  void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    sizes.modules.get<kernels::radiation::Settings>();
  }

  void load(const Scene& scene, state::Problem& problem) override {
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      state::Beam& beam = problem.beams[b];
      if (radiates(scene.beams[b].config)) {
        beam.modules.get<Strength>().value = 2.0 / 3 * constants::classical_electron_radius /
                                             problem.units.length * std::pow(beam.charge, 4) /
                                             std::pow(beam.mass, 3);
      }
    }
  }
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.beams.begin(), config.beams.end(), radiates)
             ? std::make_unique<Loader>()
             : nullptr;
}

} // namespace aqwake::physics::radiation
