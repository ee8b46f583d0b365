#include "decks.hpp"
#include "physics/radiation/state.hpp"

#include <cmath>

namespace aqwake::test {

using constants::pi;
using constants::speed_of_light;

const double paper_charge = 11e3 * std::sqrt(2 * pi) * 10e-6 / speed_of_light;

TEST_CASE("A quiet beam has its moments exactly, and nearly so in each slice") {
  const std::string geometry = GENERATE("cylindrical", "planar");
  const std::string count = GENERATE("20000", "20001");
  const auto setup = set_up(ramp_deck, {"model.geometry=" + geometry, "beam.d.particles=" + count,
                                        "beam.d.xi=-80 um", "beam.d.emittance=2 um",
                                        "beam.d.emittance_y=1 um", "beam.d.energy_spread=1 %"});
  const Bunch beam(setup);
  CHECK(std::to_string(beam.particles.size()) == count);
  CHECK(beam.charge() == near(-paper_charge));
  CHECK(beam.rms(x) == near(3e-6));
  CHECK(beam.emittance(x, ux) == near(2e-6));
  CHECK(beam.emittance(y, uy) == near(1e-6));
  CHECK(beam.mean(lorentz) == near(4e4));
  CHECK(beam.rms(lorentz) == near(400));
  CHECK(std::abs(beam.covariance(xi, lorentz)) < 1e-9 * 10e-6 * 400);
  CHECK(beam.mean(xi) == near(-80e-6, 1e-6));
  CHECK(beam.rms(xi) == near(10e-6, 2e-4));
  double fourth = 0;
  for (const auto& p : beam.particles) {
    fourth += std::pow(p.x / 3e-6, 4) * p.charge / -paper_charge;
  }
  CHECK(fourth == near(3, 0.04));
  for (const double from : {-95e-6, -83e-6, -72e-6}) {
    const Bunch slice(setup, 0, from, from + 4e-6);
    CHECK(slice.rms(x) == near(3e-6, 0.01));
    CHECK(slice.emittance(x, ux) == near(2e-6, 0.01));
    CHECK(std::abs(slice.mean(x)) < 1e-18);
  }
}

TEST_CASE("A handful of particles makes a finite beam with the right charge") {
  for (int count = 1; count < 14; ++count) {
    const Bunch beam(set_up(ramp_deck, {"beam.d.particles=" + std::to_string(count),
                                        "beam.d.emittance=2 um", "beam.d.energy_spread=1 %"}));
    REQUIRE(beam.particles.size() == static_cast<std::size_t>(count));
    CHECK(beam.charge() == near(-paper_charge, 1e-4));
    CHECK(beam.mean(lorentz) == near(4e4));
    CHECK((count < 4 || beam.emittance(x, ux) == near(2e-6)));
  }
}

TEST_CASE("The seed changes the particles and not the moments") {
  const Bunch one(set_up(ramp_deck));
  const Bunch other(set_up(ramp_deck, {"model.seed=2"}));
  CHECK(one.particles[7].x == Bunch(set_up(ramp_deck)).particles[7].x);
  CHECK(one.particles[7].x != other.particles[7].x);
  CHECK(one.rms(x) == near(other.rms(x)));
}

TEST_CASE("A symmetric planar beam comes in exact mirror pairs") {
  const auto setup = set_up(
      ramp_deck, {"model.geometry=planar", "beam.d.emittance=5 um", "beam.d.energy_spread=2 %"});
  const auto& p = setup.problem.beams[0].particles;
  std::size_t mirrored = 0;
  for (std::size_t i = 0; i < p.size(); i += 2) {
    mirrored += p[i].x == -p[i + 1].x && p[i].px == -p[i + 1].px && p[i].pz == p[i + 1].pz &&
                p[i].zeta == p[i + 1].zeta;
  }
  CHECK(mirrored == 2000);
  CHECK(*setup.resolved.beams[0].depth == near(std::sqrt(2 * pi) * 3e-6));
}

TEST_CASE("Twiss parameters, the focus and matching set the beam's optics") {
  const auto with = [](Overrides overrides) {
    overrides.push_back("beam.d.emittance=4 um");
    return Bunch(set_up(ramp_deck, overrides));
  };
  const Bunch twiss = with({"beam.d.sigma_x=", "beam.d.beta_x=5 cm", "beam.d.alpha_x=1.5"});
  CHECK(twiss.covariance(x, x) * 4e4 / 4e-6 == near(0.05, 1e-8));
  CHECK(-twiss.covariance(x, ux) / 4e-6 == near(1.5));

  Bunch early = with({"beam.d.focus=20 cm"});
  CHECK(early.rms(x) == near(3e-6 * std::hypot(1, 0.2 / 0.09), 1e-8));
  for (auto& p : early.particles) {
    p.x += 0.2 * p.ux / p.uz;
  }
  CHECK(early.rms(x) == near(3e-6, 1e-6));

  const double kp = constants::plasma_wavenumber(1.75e23);
  const Overrides matched{"beam.d.sigma_x=", "beam.d.beta_x=matched"};
  CHECK(with(matched).covariance(x, x) == near(1e-10 * std::sqrt(8e4) / kp, 1e-7));
  CHECK(with({matched[0], matched[1], "model.geometry=planar"}).covariance(x, x) ==
        near(1e-10 * std::sqrt(4e4) / kp, 1e-7));
  CHECK(refused(stage_deck, {"beam.w.sigma_x=", "beam.w.beta_x=matched"}, {"match_density"}));
}

TEST_CASE("Chirp, offset, angle, tilt and rotation have their signs and sizes") {
  const auto setup =
      set_up(ramp_deck, {"beam.d.chirp=1000", "beam.d.x=2 um", "beam.d.angle_x=1 mrad",
                         "beam.d.tilt_x=0.1", "beam.d.xi=-80 um"});
  const Bunch beam(setup);
  CHECK(beam.covariance(xi, lorentz) / beam.covariance(xi, xi) == near(4e7));
  CHECK(beam.mean(x) == near(2e-6, 1e-6));
  CHECK(beam.mean(ux) / beam.mean(uz) == near(1e-3));
  CHECK(beam.covariance(xi, x) / beam.covariance(xi, xi) == near(0.1));
  CHECK(warns(setup, "averaged over angle"));
  CHECK_FALSE(setup.problem.model.out_of_plane);
  CHECK(warns(set_up(ramp_deck, {"beam.d.sigma_y=1 um"}), "flat"));

  const auto turning = set_up(ramp_deck, {"beam.d.rotation=50"});
  const Bunch rotor(turning);
  CHECK((rotor.covariance(x, uy) - rotor.covariance(y, ux)) / 4e4 == near(50 * 18e-12, 1e-6));
  CHECK(turning.problem.model.out_of_plane);
}

TEST_CASE("Flat, triangular and tabulated currents have their charge and shape") {
  const auto shaped = [](Overrides overrides) {
    overrides.push_back("beam.d.sigma_xi=");
    return Bunch(set_up(ramp_deck, overrides));
  };
  const double full = -11e3 * 30e-6 / speed_of_light;
  const Bunch flat = shaped({"beam.d.profile=flat_top", "beam.d.length=30 um"});
  CHECK(flat.charge() == near(full));
  CHECK(flat.rms(xi) == near(30e-6 / std::sqrt(12), 1e-6));
  CHECK(shaped({"beam.d.profile=flat_top", "beam.d.length=30 um", "beam.d.rise=10 um"}).charge() ==
        near(full * 2 / 3));
  const Bunch ramped = shaped({"beam.d.profile=triangular", "beam.d.length=30 um"});
  CHECK(ramped.charge() == near(full / 2));
  CHECK(ramped.mean(xi) == near(-45e-6, 1e-5));
  const Bunch table = shaped(
      {"beam.d.profile=table", "beam.d.peak_current=",
       R"(beam.d.current_profile=[["0 um", "1 kA"], ["9 um", 0], ["20 um", 0], ["29 um", "3 kA"]])"});
  CHECK(table.charge() == near(-18e-3 / speed_of_light));
  CHECK(table.mean(xi) == near(-40e-6, 1e-4));
}

TEST_CASE("Cuts never renormalise, and only the window's cut warns") {
  const auto half = set_up(ramp_deck, {"beam.d.xi=0 um", "beam.d.xi_max=0 um"});
  CHECK(Bunch(half).charge() == near(-paper_charge / 2));
  CHECK(half.warnings.empty());
  CHECK(Bunch(set_up(ramp_deck, {"beam.d.r_max=3 um"})).charge() ==
        near(-paper_charge * (1 - std::exp(-0.5)), 0.02));
  CHECK(warns(set_up(ramp_deck, {"beam.d.xi=-10 um"}), "15.9% of the charge is cut"));
  CHECK(warns(set_up(ramp_deck, {"beam.d.x=250 um"}), "beyond the wall"));
  CHECK(refused(ramp_deck, {"beam.d.xi=80 um"}, {"beam.d.xi", "whole beam", "negative"}));
  CHECK(refused(ramp_deck, {"beam.d.xi=-400 um"}, {"whole beam", "grid.length"}));
  CHECK(refused(ramp_deck, {"beam.d.x=1 mm"}, {"whole beam", "half_width"}));
  CHECK(refused(ramp_deck, {"beam.d.xi_max=-150 um"}, {"cut away all"}));
  CHECK(warns(set_up(ramp_deck, {"beam.d.energy_spread=50 %"}), "does not move forward"));
}

TEST_CASE("A beam's treatment reaches the problem") {
  const auto setup =
      set_up(ramp_deck, {"beam.d.start=25 um", "beam.d.test=true", "beam.d.radiation_reaction=true",
                         R"(beam.d.core=["-50 um", "-30 um"])"});
  const state::Beam& beam = setup.problem.beams[0];
  const double kp = constants::plasma_wavenumber(2.5e23);
  CHECK(setup.positions[beam.start_step] == 25e-6);
  CHECK(setup.problem.model.z_at(beam.particles[9].s, beam.particles[9].zeta) ==
        near(setup.problem.steps[beam.start_step].s));
  CHECK(beam.particles[9].index == 9);
  CHECK(beam.census.count == beam.particles.size());
  CHECK(beam.test);
  CHECK(beam.modules.get<physics::radiation::Radiator>().strength ==
        near(2.0 / 3 * kp * 2.8179403262e-15));
  CHECK((*beam.core)[0] == near(30e-6 * kp));
  CHECK(set_up(ramp_deck, {"beam.d.start=1 mm"}).problem.beams[0].particles.empty());
}

namespace {

/// The charge of a rigid current in C, and its mean x² in m².
std::array<double, 2> integrate(const setup::Setup& setup) {
  const state::Grid& grid = setup.problem.grid;
  const state::Beam& beam = setup.problem.beams[0];
  const state::RigidCurrent& rigid = beam.rigid.value();
  double sum = 0;
  double square = 0;
  for (std::size_t i = 0; i < rigid.jz.size(); ++i) {
    const std::size_t node = rigid.first_node + i % rigid.nodes;
    sum += rigid.jz[i] * grid.volume()[node];
    square += rigid.jz[i] * grid.volume()[node] * std::pow(grid.x()[node], 2);
  }
  const state::Units& units = setup.problem.units;
  return {sum * grid.dzeta() * beam.depth * units.charge, square / sum * std::pow(units.length, 2)};
}

setup::Setup rigid(Overrides overrides) {
  overrides.insert(overrides.begin(),
                   {"beam.d.rigid=true", "beam.d.particles=", "beam.d.xi=-80.1 um"});
  return set_up(ramp_deck, overrides);
}

} // namespace

TEST_CASE("A rigid beam's charge is exact however it lies on the grid") {
  const std::string geometry = GENERATE("model.geometry=cylindrical", "model.geometry=planar");
  for (const char* change : {"grid.stretch=false", "beam.d.sigma_x=0.01 um", "beam.d.x=4 um",
                             "beam.d.sigma_y=0.3 um", "beam.d.tilt_x=0.1"}) {
    INFO(geometry << " " << change);
    CHECK(integrate(rigid({geometry, change}))[0] == near(-paper_charge));
  }
  const auto short_beam = rigid({geometry, "beam.d.sigma_xi=0.01 um"});
  CHECK(integrate(short_beam)[0] == near(-paper_charge / 1000));
  CHECK(warns(short_beam, "shorter than a layer"));
  CHECK(warns(rigid({geometry, "beam.d.sigma_x=0.1 um"}), "narrower than a cell"));
  CHECK(integrate(rigid({geometry, "beam.d.xi_min=-80.1 um"}))[0] == near(-paper_charge / 2));
}

TEST_CASE("A rigid beam has the shape that the deck asks for") {
  CHECK(integrate(rigid({"beam.d.r_max=3 um"}))[0] == near(-paper_charge * (1 - std::exp(-0.5))));
  CHECK(integrate(rigid({"beam.d.x=4 um", "beam.d.sigma_y=2 um"}))[1] == near(29e-12, 0.005));
  CHECK(integrate(rigid({"model.geometry=planar"}))[1] == near(9e-12, 1e-6));

  const auto error_on_axis = [](const std::string& dx) {
    const auto setup = rigid({"grid.dx=" + dx, "beam.d.xi=-80 um"});
    const state::RigidCurrent& current = *setup.problem.beams[0].rigid;
    const double jz =
        current.jz[static_cast<std::size_t>(160 - current.first_layer) * current.nodes];
    const double exact = -11e3 / (2 * pi * 9e-12) / speed_of_light;
    return jz * setup.problem.units.charge_density / exact - 1;
  };
  CHECK(std::abs(error_on_axis("0.5 um")) < 0.005);
  CHECK(error_on_axis("0.5 um") / error_on_axis("0.25 um") == near(4, 0.05));
}

TEST_CASE("A rigid beam's few particles carry each layer's charge exactly") {
  const auto setup = rigid({"beam.d.xi=-80 um"});
  const Bunch beam(setup);
  CHECK(beam.particles.size() == static_cast<std::size_t>(setup.resolved.beams[0].particles));
  CHECK(beam.particles.size() < 6000);
  CHECK(beam.rms(x) == near(3e-6));
  CHECK(beam.rms(xi) == near(10e-6, 2e-4));
  CHECK(Bunch(setup, 0, -80.25e-6, -79.75e-6).charge() * speed_of_light / 0.5e-6 ==
        near(-11e3, 2e-4));
  CHECK(Bunch(rigid({"beam.d.particles=9001"})).particles.size() == 9001);
}

} // namespace aqwake::test
