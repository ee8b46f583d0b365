#include "config.hpp"
#include "state.hpp"

#include "setup/common/wording.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::radiation {
namespace {

using namespace setup;

const RadiationConfig& keys_of(const input::BeamConfig& beam) {
  return beam.modules.get<RadiationConfig>();
}
bool radiates(const input::BeamConfig& beam) {
  return keys_of(beam).reaction || keys_of(beam).spectrum;
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config)
      : config_(config),
        spectra_(std::any_of(config.beams.begin(), config.beams.end(),
                             [](const auto& beam) { return keys_of(beam).spectrum; })) {}

  bool keeps_mirror(int /*axis*/) const override { return true; }

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.model.beam_forces = true;
    demands.model.escorts |= spectra_;
  }

  void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    sizes.modules.get<kernels::radiation::Settings>().spectra = spectra_;
  }

  void load(const Scene& scene, state::Problem& problem) override {
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      state::Beam& beam = problem.beams[b];
      const RadiationConfig& keys = keys_of(scene.beams[b].config);
      beam.modules.get<Radiator>() = {
          2.0 / 3 * constants::classical_electron_radius / problem.units.length *
              std::pow(beam.charge, 4) / std::pow(beam.mass, 3),
          keys.reaction, keys.spectrum,
          problem.steps[std::min<std::size_t>(beam.end_step, problem.steps.size() - 1)].s};
      if (keys.spectrum) {
        check_strength(scene.beams[b], scene);
      }
    }
  }

private:
  /// K is the amplitude of a particle's p⊥/mc.
  void check_strength(const BeamSource& beam, const Scene& scene) const {
    const double wavenumber =
        beam.betatron_wavenumber(scene.plasma.run_peak(), config_.model.geometry);
    double square = 0;
    for (const PlaneOutline& plane : beam.plane) {
      square += std::pow(wavenumber * std::hypot(plane.sigma, plane.offset), 2) +
                std::pow(std::hypot(plane.divergence, plane.angle), 2);
    }
    if (const double strength = beam.gamma * std::sqrt(square); wavenumber > 0 && strength < 1) {
      config_.warn(beam.key("radiation"),
                   "the beam's betatron strength K is only " + number_text(strength, 2) +
                       ", so it radiates lines and not the synchrotron spectrum that is written; "
                       "only the total energy holds");
    }
  }

  input::Config& config_;
  bool spectra_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.beams.begin(), config.beams.end(), radiates)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::radiation
