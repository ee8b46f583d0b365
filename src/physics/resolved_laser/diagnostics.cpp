#include "diagnostics/module.hpp"
#include "physics/resolved_laser/diagnostics/laser_probe.hpp"

namespace aqwake::physics::resolved_laser {
namespace {

using namespace diagnostics;

class Outputs final : public diagnostics::Module {
public:
  explicit Outputs(const state::Problem& problem) : problem_(problem) {}

  void add_meters(std::vector<PulseMeter>& meters) const override {
    const Lasers& lasers = problem_.modules.get<Lasers>();
    for (std::size_t l = 0; l < lasers.size(); ++l) {
      const LaserProbe probe(problem_, l);
      meters.push_back({lasers[l].name,
                        [probe](const auto& report) { return probe.measure(report); },
                        [probe](const auto& report) { return probe.rim_share(report); },
                        lasers[l].first_plane, lasers[l].last_plane});
    }
  }

  const char* light_label() const override { return "|E_{x,y}| (GV/m)"; }

  void add_light(const solver::FieldBlock& block, std::vector<double>& squared) const override {
    for (const solver::Field field : {solver::Field::ex, solver::Field::ey})
      for (std::size_t at = 0; at < block[field].size(); ++at)
        squared[at] += block[field][at] * block[field][at];
  }

private:
  const state::Problem& problem_;
};

} // namespace

std::unique_ptr<diagnostics::Module> make_diagnostics_module(const state::Problem& problem) {
  return problem.modules.has<Lasers>() ? std::make_unique<Outputs>(problem) : nullptr;
}

} // namespace aqwake::physics::resolved_laser
