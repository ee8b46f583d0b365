#include "kernels/beam_motion.hpp"
#include "support/catch.hpp"

#include <random>

namespace {

using namespace aqwake::kernels;

BeamParticle particle(double px, double py, double pz) {
  BeamParticle p;
  p.px = px;
  p.py = py;
  p.pz = pz;
  p.gamma = std::sqrt(1 + px * px + py * py + pz * pz);
  return p;
}

MovingBeam electrons() {
  MovingBeam beam;
  beam.charge_to_mass = -1;
  return beam;
}

} // namespace

TEST_CASE("kicks keep a particle on its mass shell") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int k = 0; k < 100; ++k) {
    BeamParticle p = particle(uniform(random), uniform(random), 10 + uniform(random));
    const BeamFields f{uniform(random), uniform(random), uniform(random),
                       uniform(random), uniform(random), uniform(random)};
    kick(p, p, f, electrons(), 0.5);
    CHECK(p.gamma * p.gamma - p.px * p.px - p.py * p.py - p.pz * p.pz == Approx(1).epsilon(1e-12));
  }
}

TEST_CASE("B_z turns the transverse momentum and does no work") {
  BeamParticle p = particle(3, 0, 100);
  BeamFields f;
  f.bz = 1;
  for (int k = 0; k < 100; ++k) {
    kick(p, p, f, electrons(), 1);
  }
  CHECK(std::hypot(p.px, p.py) == Approx(3).epsilon(1e-13));
  CHECK(std::atan2(p.py, p.px) == Approx(1).epsilon(1e-4));
  CHECK(p.pz == Approx(100).epsilon(1e-13));
}

TEST_CASE("a drifting particle falls back at 1/v_z − 1") {
  BeamParticle p = particle(1, 2, 4);
  drift(p, p, 10);
  CHECK(p.x == Approx(2.5));
  CHECK(p.zeta == Approx(10 * (std::sqrt(22.0) / 4 - 1)).epsilon(1e-13));
}

TEST_CASE("a particle that loses its energy stops, with finite numbers") {
  BeamParticle p = particle(0, 0, 2);
  BeamFields f;
  f.ez = 1;
  kick(p, p, f, electrons(), 5);
  CHECK(p.flight == Flight::stopped);
  CHECK(p.gamma == Approx(std::sqrt(5.0)));
}

TEST_CASE("a particle's birth step survives its three bytes") {
  BeamParticle p;
  set_birth_step(p, 9'876'543);
  CHECK(birth_step(p) == 9'876'543);
}
