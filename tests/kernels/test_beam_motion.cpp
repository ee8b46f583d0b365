#include "kernels/beams/beam_motion.hpp"
#include "support/catch.hpp"

#include <random>

namespace {

using namespace aqwake;
using namespace aqwake::kernels;

Momentum momentum(double x, double y, double z) {
  return {x, y, z, std::sqrt(1 + x * x + y * y + z * z)};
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
    Momentum p = momentum(uniform(random), uniform(random), 10 + uniform(random));
    const BeamFields f{uniform(random), uniform(random), uniform(random),
                       uniform(random), uniform(random), uniform(random)};
    p = kick<true>(p, p.rates(), f, electrons(), 0.5).p;
    CHECK(p.gamma * p.gamma - p.x * p.x - p.y * p.y - p.z * p.z == Approx(1).epsilon(1e-12));
  }
}

TEST_CASE("B_z turns the transverse momentum and does no work") {
  Momentum p = momentum(3, 0, 100);
  BeamFields f;
  f.bz = 1;
  for (int k = 0; k < 100; ++k) {
    p = kick<true>(p, p.rates(), f, electrons(), 1).p;
  }
  CHECK(std::hypot(p.x, p.y) == Approx(3).epsilon(1e-13));
  CHECK(std::atan2(p.y, p.x) == Approx(1).epsilon(1e-4));
  CHECK(p.z == Approx(100).epsilon(1e-13));
}

TEST_CASE("a drifting particle falls back at 1/v_z − 1") {
  const Momentum slow = momentum(1, 2, 4);
  const Position p = drift({0, 0, 0}, slow, slow.rates(), 10);
  CHECK(p.x == Approx(2.5));
  CHECK(p.zeta == Approx(10 * (std::sqrt(22.0) / 4 - 1)).epsilon(1e-13));
}

TEST_CASE("a particle that loses its energy stops, with finite numbers") {
  const Momentum p = momentum(0, 0, 2);
  BeamFields f;
  f.ez = 1;
  const Kicked kicked = kick<false>(p, p.rates(), f, electrons(), 5);
  CHECK(kicked.going == 0);
  CHECK(kicked.p.gamma == Approx(std::sqrt(5.0)));
}

TEST_CASE("a particle's birth step survives its three bytes") {
  BeamParticle p;
  set_birth_step(p, 9'876'543);
  CHECK(birth_step(p) == 9'876'543);
}
