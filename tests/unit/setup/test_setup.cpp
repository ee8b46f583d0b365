#include "decks.hpp"

#include "input/deck/echo.hpp"
#include "setup/common/memory.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::test {

TEST_CASE("Sound decks set up without a warning") {
  for (const char* deck : {ramp_deck, laser_deck, stage_deck}) {
    const auto setup = set_up(deck);
    CHECK_FALSE(warns(setup, ""));
    for (const char* word : {"k_p", "advised", "steps", "memory", "AQSA is in its range"}) {
      CHECK_THAT(check_text(setup), Catch::Matchers::ContainsSubstring(word));
    }
  }
}

TEST_CASE("The echoed deck gives the same problem bit for bit") {
  const std::vector<std::pair<const char*, Overrides>> cases{
      {stage_deck, {}},
      {stage_deck, {"model.geometry=planar", "plasma.temperature=5 eV", "beam.w.test=true"}},
      {stage_deck, {"plasma.density=0", "beam.d.rigid=true", "beam.d.particles="}},
      {laser_deck, {"grid=", "propagation.ds=auto"}}};
  for (const auto& [deck, overrides] : cases) {
    const auto first = set_up(deck, overrides);
    const std::string echoed = input::echo(first.resolved);
    const auto second = set_up(echoed);
    const state::Problem& a = first.problem;
    const state::Problem& b = second.problem;
    CHECK(input::echo(second.resolved) == echoed);
    CHECK(first.warnings.size() == second.warnings.size());
    CHECK((first.positions == second.positions));
    CHECK(a.steps.back().per_lag == b.steps.back().per_lag);
    CHECK((a.grid.x() == b.grid.x() && a.grid.length() == b.grid.length()));
    CHECK((a.plasma.families[0].px == b.plasma.families[0].px));
    for (std::size_t i = 0; i < a.beams.size(); ++i) {
      const auto same = [](auto& p, auto& q) {
        return p.x == q.x && p.zeta == q.zeta && p.px == q.px && p.weight == q.weight;
      };
      CHECK(std::equal(a.beams[i].particles.begin(), a.beams[i].particles.end(),
                       b.beams[i].particles.begin(), b.beams[i].particles.end(), same));
    }
  }
}

TEST_CASE("An automatic grid holds the beams and the bubble, and resolves them") {
  const auto setup = set_up(stage_deck);
  const input::GridConfig& grid = setup.resolved.grid;
  CHECK(*grid.length > 150e-6);
  CHECK(*grid.length < 220e-6);
  CHECK(*grid.half_width > 120e-6);
  CHECK(*grid.dx <= 0.5e-6);
  CHECK(*grid.dxi <= 3e-6 / 8);
  CHECK(*grid.fine_width > 2 * std::sqrt(2 * 9.97 / 17.05) * 16.8e-6);
  CHECK(setup.problem.grid.stretched());
  CHECK(*set_up(stage_deck, {"plasma.inner_radius=150 um"}).resolved.grid.fine_width > 150e-6);
  CHECK(*set_up(stage_deck, {"beam.w.x=100 um"}).resolved.grid.fine_width > 104e-6);
  CHECK(set_up(stage_deck, {"propagation.end=1 mm"}).problem.grid.x() == setup.problem.grid.x());
  CHECK_FALSE(set_up(stage_deck, {"grid.stretch=false"}).problem.grid.stretched());
  CHECK(set_up(ramp_deck, {"grid.dxi=0.1 um"}).problem.grid.layers() == 1700);
}

TEST_CASE("A poor grid is warned of, and an impossible one refused") {
  CHECK(warns(set_up(ramp_deck, {"grid.dxi=5 um"}), "grid.dxi: 5 um is 0.47/k_p, too coarse"));
  CHECK(warns(set_up(ramp_deck, {"grid.dx=5 um"}), "too coarse for the wake"));
  CHECK(warns(set_up(ramp_deck, {"grid.half_width=25 um"}), "the wall is close"));
  CHECK(warns(set_up(ramp_deck, {"beam.d.particles=100"}), "noisy"));
  CHECK(refused(ramp_deck, {"grid.dx=100 um"}, {"grid.dx", "smaller"}));
  CHECK(refused(ramp_deck, {"grid.dx=1 nm", "grid.dxi=1 nm"}, {"grid", "TB of memory", "8 GB"}));
  CHECK(refused(ramp_deck, {"grid.half_width=1e6 m"}, {"memory"}));
  CHECK(refused(ramp_deck, {"beam.d.particles=150000000"}, {"beam.d.particles", "memory"}));
}

TEST_CASE("The lanes are fitted to the memory, and a deck is refused only if none fits") {
  const input::Config deck = input::read_config(Deck::from_string(ramp_deck));
  const auto need = [&](const setup::Resources& resources) {
    return setup::set_up(deck, resources).advice.memory;
  };
  const double one_lane = need({8e9, {}, 1}).host;
  CHECK(need({8e9, {}, 8}).host > one_lane);
  CHECK(need({1.0001 * one_lane}).most_lanes == 1);
  CHECK_THROWS_WITH(need({0.99 * one_lane}), Catch::Matchers::ContainsSubstring("of memory"));

  const setup::MemoryNeed on_gpu = need({8e9, 8e9, 20});
  CHECK(on_gpu.host + on_gpu.device == near(need({8e9, {}, 20}).host));
  CHECK(need({8e9, on_gpu.device / 0.9 + 1, 128}).most_lanes == 20);
  CHECK_THROWS_WITH(need({8e9, 1e6}), Catch::Matchers::ContainsSubstring("of the GPU's memory"));
}

TEST_CASE("Each rank loads its own part of a beam, and together they have all of it") {
  Deck document = Deck::from_string(ramp_deck);
  document.set("beam.d.particles", "20001").set("beam.d.r_max", "7 um");
  const input::Config deck = input::read_config(document);
  const state::Beam whole = setup::set_up(deck).problem.beams[0];
  constexpr int ranks = 5;
  std::size_t next = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    const auto part = setup::set_up(deck, {8e9, {}, 8, rank, ranks});
    const state::Beam& beam = part.problem.beams[0];
    CHECK(beam.census.weight == whole.census.weight);
    CHECK(beam.particles.size() < 0.8 * static_cast<double>(whole.census.count));
    CHECK((rank + 1 == ranks ? beam.ids == whole.ids : beam.ids.empty()));
    const auto same = [&](const state::BeamParticle& p) {
      const state::BeamParticle& q = whole.particles.at(next++);
      return p.index == q.index && p.x == q.x && p.zeta == q.zeta && p.px == q.px;
    };
    CHECK(std::all_of(beam.particles.begin(), beam.particles.end(), same));
  }
  CHECK(next == whole.census.count);
  CHECK(whole.ids.back() > whole.census.count);
}

TEST_CASE("Available memory honours the control groups") {
  const Scratch root;
  CHECK(std::isinf(setup::available_memory_under(root.path)));
  root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    5000 kB\n");
  root.write("proc/self/cgroup", "5:cpu:/job\n4:memory:/job\n0::/job/task\n");
  root.write("sys/fs/cgroup/job/task/memory.max", "max\n");
  CHECK(setup::available_memory_under(root.path) == 5000 * 1024);
  root.write("sys/fs/cgroup/job/memory.max", "3000000\n");
  root.write("sys/fs/cgroup/job/memory.current", "2500000\n");
  root.write("sys/fs/cgroup/job/memory.stat", "anon 1\ninactive_file 1000000\n");
  CHECK(setup::available_memory_under(root.path) == 1500000);
  root.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "700000\n");
  CHECK(setup::available_memory_under(root.path) == 700000);
}

TEST_CASE("Theta, the lag and the units follow the model and the plasma") {
  const input::ModelConfig front = set_up(ramp_deck).resolved.model;
  CHECK((front.scheme == input::Scheme::light_front && *front.theta == 1 && *front.lag == 0));
  const input::ModelConfig usual = set_up(ramp_deck, {"model.scheme=conservative"}).resolved.model;
  CHECK(*usual.theta == 1);
  CHECK(*usual.lag == near(1.4 / constants::plasma_wavenumber(2.5e23)));
  CHECK(*set_up(ramp_deck, {"model.scheme=conservative", "plasma.reference_density=1e22"})
             .resolved.model.lag == *usual.lag);
  const input::ModelConfig paper = set_up(ramp_deck, {"model.scheme=paper"}).resolved.model;
  CHECK((*paper.theta == 0.5 && *paper.lag == 0));
  CHECK(*set_up(laser_deck).resolved.model.theta == 0.5);
  const auto vacuum = set_up(ramp_deck, {"plasma.density=0"});
  CHECK(vacuum.problem.units.length == near(10e-6));
  CHECK(vacuum.problem.plasma.families.at(0).size() == 0);
}

TEST_CASE("A channel on a ramp is the product of the two, and has no jets where it is empty") {
  const auto setup = set_up(ramp_deck, {R"(plasma.radial_profile=[[0, 1], ["40 um", 2]])",
                                        "plasma.inner_radius=10 um", R"(output.jets=["30 um"])"});
  const double unit = setup.problem.units.length;
  std::vector<double> density(2);
  setup.problem.plasma.profile(135e-6 / unit, {5e-6 / unit, 20e-6 / unit}, density);
  CHECK(density[0] == 0);
  CHECK(density[1] == near(0.85 * 1.5));
  const auto& starts = setup.problem.plasma.families[0].x;
  CHECK(starts.front() * unit == near(10e-6, 0.01));
  CHECK(starts[setup.problem.tracked_jets.at(0)] * unit == near(30e-6, 0.002));
  CHECK(warns(set_up(ramp_deck, {R"(output.jets=["1 mm"])"}), "no jet starts"));
}

TEST_CASE("A warm plasma has its temperature, no current and the grid's symmetry") {
  const auto setup = set_up(ramp_deck, {"model.geometry=planar", "plasma.temperature=51.0999 eV",
                                        "plasma.ions=mobile", "plasma.external_bz=10 T"});
  const state::Problem& problem = setup.problem;
  CHECK((problem.model.out_of_plane && !problem.grid.stretched()));
  CHECK(problem.model.external_bz * problem.units.magnetic_field == near(10));
  const state::JetFamily& electrons = problem.plasma.families[0];
  for (const auto* momenta : {&electrons.px, &electrons.py, &electrons.pz}) {
    double sum = 0;
    double square = 0;
    for (const double p : *momenta) {
      sum += p;
      square += p * p / static_cast<double>(electrons.size());
    }
    CHECK(std::abs(sum) < 1e-12);
    CHECK(square == near(1e-4, 1e-5));
  }
  CHECK(electrons.px[3] == -electrons.px[electrons.size() - 4]);
  CHECK(problem.plasma.families.at(1).charge_to_mass == near(1 / 1836.15267, 1e-8));
  CHECK(problem.plasma.families[1].px.empty());
  CHECK_FALSE(set_up(ramp_deck).problem.model.out_of_plane);
}

} // namespace aqwake::test
