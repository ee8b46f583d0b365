#include "config.hpp"

#include "kernels/physics/spin/settings.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace aqwake::physics::spin {
namespace {

using namespace setup;

bool is_polarised(const input::BeamConfig& beam) {
  return !beam.modules.get<SpinConfig>().polarisation.empty();
}

/// A rigid beam does not precess, so the spin in its file is of no use.
bool has_spin_from_file(const BeamSource& beam) {
  return beam.moves() &&
         std::any_of(beam.particles.begin(), beam.particles.end(), [](const auto& particle) {
           return particle.carried[0] != 0 || particle.carried[1] != 0 || particle.carried[2] != 0;
         });
}

std::optional<double> anomaly_of(const BeamSource& beam) {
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
  return {};
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {}

  bool keeps_mirror(int /*axis*/) const override { return true; }

  void outline(Scene& scene) override {
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      const BeamSource& beam = scene.beams[b];
      if (!is_polarised(beam.config) && !has_spin_from_file(beam)) {
        continue;
      }
      const std::string unknown = "the particle is no electron, muon or proton; give its "
                                  "(g - 2)/2 as " +
                                  beam.key("spin_anomaly");
      if (const auto anomaly = anomaly_of(beam)) {
        anomalies_[b] = *anomaly;
      } else if (is_polarised(beam.config)) {
        throw config_.error(beam.key("spin"), unknown);
      } else {
        config_.warn(beam.key("file"), "its spin is not tracked, since " + unknown);
      }
    }
  }

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.model.escorts |= !anomalies_.empty();
  }

  void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    if (!anomalies_.empty()) {
      sizes.modules.get<kernels::spin::Settings>();
    }
  }

  // The equation is linear, so each macro-particle can carry the mean spin of its real ones.
  void load(const Scene& scene, state::Problem& problem) override {
    for (const auto& [b, anomaly] : anomalies_) {
      state::Beam& beam = problem.beams[b];
      beam.carried_name = "spin";
      beam.modules.get<Anomaly>().value = anomaly;
      // Without the key this is empty, and the file's spin stays.
      const std::vector<double>& mean =
          scene.beams[b].config.modules.get<SpinConfig>().polarisation;
      for (state::BeamParticle& particle : beam.particles) {
        std::transform(mean.begin(), mean.end(), particle.carried,
                       [](double value) { return static_cast<float>(value); });
      }
    }
  }

private:
  input::Config& config_;
  std::map<std::size_t, double> anomalies_; ///< of the beams that have spin, by their place
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  const auto may_have_spin = [](const auto& beam) {
    return is_polarised(beam) || !beam.file.empty();
  };
  return std::any_of(config.beams.begin(), config.beams.end(), may_have_spin)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::spin
