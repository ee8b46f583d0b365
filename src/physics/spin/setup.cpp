#include "config.hpp"

#include "kernels/physics/spin/settings.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::spin {
namespace {

using namespace setup;

bool is_polarised(const input::BeamConfig& beam) {
  return !beam.modules.get<SpinConfig>().polarisation.empty();
}

double anomaly_of(const BeamSource& beam, const input::Config& config) {
  // By the mass in m_e, from CODATA 2018.
  constexpr std::pair<double, double> known[] = {
      {1, 1.15965218128e-3}, {206.768283, 1.16592089e-3}, {1836.152673, 1.79284734463}};
  if (const auto given = beam.config.modules.get<SpinConfig>().anomaly) {
    return *given;
  }
  for (const auto& [mass, anomaly] : known) {
    if (std::abs(beam.mass / mass - 1) < 3e-4 && std::abs(std::abs(beam.charge) - 1) < 1e-3) {
      return anomaly;
    }
  }
  throw config.error(beam.key("spin"),
                     "the particle is no electron, muon or proton; give its (g - 2)/2 as " +
                         beam.key("spin_anomaly"));
}

class Loader final : public setup::Module {
public:
  explicit Loader(const input::Config& config) : config_(config) {}

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.model.escorts = true;
  }

  void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    sizes.modules.get<kernels::spin::Settings>();
  }

  // The equation is linear, so each macro-particle can carry the mean spin of its real ones.
  void load(const Scene& scene, state::Problem& problem) override {
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      if (!is_polarised(scene.beams[b].config)) {
        continue;
      }
      state::Beam& beam = problem.beams[b];
      beam.carried_name = "spin";
      beam.modules.get<Anomaly>().value = anomaly_of(scene.beams[b], config_);
      const std::vector<double>& mean =
          scene.beams[b].config.modules.get<SpinConfig>().polarisation;
      for (state::BeamParticle& particle : beam.particles) {
        std::transform(mean.begin(), mean.end(), particle.carried,
                       [](double value) { return static_cast<float>(value); });
      }
    }
  }

private:
  const input::Config& config_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.beams.begin(), config.beams.end(), is_polarised)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::spin
