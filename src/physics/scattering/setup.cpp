#include "config.hpp"

#include "kernels/physics/scattering/settings.hpp"
#include "physics/ionisation/setup/reach.hpp"
#include "physics/mobile_ions/config.hpp"
#include "setup/common/wording.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::scattering {
namespace {

using namespace setup;
using namespace kernels::scattering;

bool scatters(const input::BeamConfig& beam) { return beam.modules.get<ScatteringConfig>().on; }

/// d⟨p_x²⟩/dz in (mc)²/m for an electron, per target in a cubic metre, after Kirby et al. (PAC
/// 2007, 3097). An ion of charge Q acts as a whole from the atom's radius out to where the plasma
/// screens it. Within the atom the nucleus and the Z − Q bound electrons scatter, as they do in a
/// neutral gas.
double rate_per_target(double nuclear_charge, double ion_charge, double screening) {
  constexpr double atomic_radius = 1e-10;
  const double outside =
      ion_charge * ion_charge * std::log(std::max(screening / atomic_radius, 1.0));
  const double inside = 1.78 * (nuclear_charge * (nuclear_charge + 1) - ion_charge) *
                        std::log(287 / std::sqrt(nuclear_charge));
  return 4 * constants::pi * std::pow(constants::classical_electron_radius, 2) * (outside + inside);
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {}

  bool keeps_mirror(int /*axis*/) const override { return true; }

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.model.escorts = true;
  }

  void load(const Scene& scene, state::Problem& problem) override {
    const input::Density own(config_);
    for (const ionisation::GasConfig& gas : ionisation::gases_of(config_)) {
      gases_.push_back(
          {gas.protons, gas.level, gas.level + ionisation::freed_electrons(gas, config_, scene)});
    }
    const double unit = problem.units.length;
    std::vector<Gained>& table = problem.modules.get<Settings>().table;
    table = {{problem.steps.front().s, 0}};
    for (const state::Step& step : problem.steps) {
      constexpr int pieces = 4, points = 8;
      const double length = (step.s_next - step.s) / pieces;
      for (int piece = 1; piece <= pieces && length > 0; ++piece) {
        Gained next{step.s + piece * length, table.back().variance};
        for (int k = 0; k < points; ++k) {
          next.variance += length * unit / points *
                           rate_at((next.z - (k + 0.5) * length / points) * unit, own, scene);
        }
        table.push_back(next);
      }
    }
    table.push_back({table.back().z + 1, table.back().variance});
    variance_ = table.back().variance;
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      const input::BeamConfig& keys = scene.beams[b].config;
      // Particles of two beams with one seed must not get the same kicks.
      problem.beams[b].modules.get<Scatterer>() = {
          scatters(keys),
          static_cast<std::uint64_t>(*keys.seed) * 0x9e3779b97f4a7c15ULL + (b << 24)};
    }
  }

  void describe(std::vector<Advice::Line>& lines) const override {
    lines.push_back({"scattering", "the whole run gives an electron an rms p_x of " +
                                       number_text(std::sqrt(variance_)) + " mc"});
  }

private:
  /// On the axis. A bubble's ions are bare out to its radius, and others to a skin depth.
  double rate_at(double s, const input::Density& own, const Scene& scene) const {
    const double electrons = scene.plasma.along(s);
    const double screening =
        electrons > 0 ? scene.wake_radius * std::sqrt(scene.plasma.lowest() / electrons) : 0;
    const int charge = config_.plasma.modules.get<mobile_ions::IonConfig>().charge;
    const auto nucleus = config_.plasma.modules.get<NucleusConfig>().atomic_number.value_or(charge);
    double rate = 0, of_plasma = own(s, 0);
    for (std::size_t k = 0; k < gases_.size(); ++k) {
      const double atoms = own.admixed(k, s, 0);
      rate += atoms * rate_per_target(gases_[k].protons, gases_[k].charge, screening);
      of_plasma -= gases_[k].level * atoms; // these electrons have no other ions
    }
    return rate + std::max(of_plasma, 0.0) / charge *
                      rate_per_target(static_cast<double>(nucleus), charge, screening);
  }

  struct Gas {
    int protons, level;
    int charge; ///< once the drivers have passed
  };

  input::Config& config_;
  std::vector<Gas> gases_;
  double variance_ = 0;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.beams.begin(), config.beams.end(), scatters)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::scattering
