#include "config.hpp"

#include "setup/module.hpp"

#include <algorithm>

namespace aqwake::physics::beam_loading {
namespace {

using namespace setup;

class Loader final : public setup::Module {
public:
  // The head's layer has the slope of the unloaded wake, which spreads the energy as
  // (Δξ/length)^1.5.
  bool keeps_mirror(int /*axis*/) const override { return true; }

  void demand(const Scene& scene, Demands& demands) const override {
    constexpr double fewest_layers = 64;
    for (const BeamSource& beam : scene.beams) {
      if (is_shaped(beam.config)) {
        demands.dxi = std::min(demands.dxi,
                               std::max(beam.head - beam.tail, 0.25 * scene.plasma.skin_depth()) /
                                   fewest_layers);
      }
    }
  }
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.beams.begin(), config.beams.end(), is_shaped)
             ? std::make_unique<Loader>()
             : nullptr;
}

} // namespace aqwake::physics::beam_loading
