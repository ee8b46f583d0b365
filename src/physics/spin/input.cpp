#include "config.hpp"

#include "input/module.hpp"

#include <cmath>

namespace aqwake::physics::spin {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_beam_keys(Keys& keys, BeamConfig& beam) const override {
    auto& own = beam.modules.get<SpinConfig>();
    keys.add("spin", &own.polarisation,
             "The mean polarisation [x, y, z], at most 1 long. It turns spin tracking on.")
        .within(-1, 1)
        .refused_if(beam.rigid && !own.polarisation.empty(),
                    "a rigid beam does not precess; test = true makes a beam that moves and drives "
                    "no wake");
    keys.add("spin_anomaly", &own.anomaly, "The anomalous magnetic moment, (g - 2)/2.")
        .by_default("that of an electron, a muon or a proton")
        .idle_if(own.polarisation.empty() && beam.file.empty(), "the beam has no spin");
  }

  void complete(Config& config) const override {
    for (const BeamConfig& beam : config.beams) {
      const std::vector<double>& p = beam.modules.get<SpinConfig>().polarisation;
      const std::string key = "beam." + beam.name + ".spin";
      if (!p.empty() && p.size() != 3)
        throw config.error(key, "expected three numbers, as in [0, 0, 1]");
      if (!p.empty() && std::hypot(p[0], p[1], p[2]) > 1.005)
        throw config.error(key, "a polarisation cannot be longer than 1; divide it by its length");
    }
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::spin
