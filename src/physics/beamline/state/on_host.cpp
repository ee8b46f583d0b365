#include "on_host.hpp"

#include "kernels/physics/beamline/line.hpp"

namespace aqwake::physics::beamline {
namespace {

using namespace kernels::beamline;

/// Kicks a ray for the set-up, as an Escort does a particle in the run.
struct RayGuide {
  kernels::MovingBeam beam;

  KOKKOS_INLINE_FUNCTION void apply(kernels::Traveller& ray, const kernels::Kick& by) const {
    const kernels::Kicked after =
        kernels::kick<true>(ray.p, ray.p.rates(), by.fields, beam, by.length);
    ray.p = after.p;
    ray.stopped = after.going == 0;
  }
};

} // namespace

void carry(const Settings& line, kernels::BeamParticle& p, double charge_to_mass, double from,
           double to) {
  RayGuide guide;
  guide.beam.charge_to_mass = charge_to_mass;
  kernels::Traveller ray{position_of(p), momentum_of(p), from, {}, 0, 0, 0, 0, false};
  Line{line.elements.data(), static_cast<int>(line.elements.size()), line.code.data(), line.scales}
      .steer(guide, ray, to, 0, charge_to_mass, 0.02);
  fly(ray, to - ray.z);
  p = {ray.at.x, ray.at.y, ray.at.zeta, ray.p.x, ray.p.y, ray.p.z, ray.p.gamma};
}

double value_of(const std::vector<Instruction>& program, const std::array<double, 5>& variables) {
  return evaluate(program.data(), program.data() + program.size(), variables.data());
}

} // namespace aqwake::physics::beamline
