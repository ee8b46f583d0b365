#include "decks.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::test {
namespace {

/// The rules by which a witness counts with its energy as loaded.
constexpr const char* as_loaded = "propagation.step_rules=1";

std::vector<long> outputs_in_nm(const setup::Setup& setup) {
  std::vector<long> outputs;
  for (const state::Step& step : setup.problem.steps) {
    if (step.output) {
      outputs.push_back(std::lround(setup.positions[step.index] * 1e9));
    }
  }
  return outputs;
}

std::size_t step_at(const setup::Setup& setup, double s) {
  const auto& all = setup.positions;
  return std::upper_bound(all.begin(), all.end(), s * (1 + 1e-12)) - all.begin() - 1;
}

double ds_at(const setup::Setup& setup, double s) {
  return setup.positions.at(step_at(setup, s) + 1) - setup.positions[step_at(setup, s)];
}

} // namespace

TEST_CASE("Fixed steps keep their lattice and land on outputs and the end") {
  const auto setup =
      set_up(ramp_deck, {"propagation.end=45 um", R"(output.at=["12.5 um", "30 um"])"});
  CHECK(setup.positions == std::vector{0.0, 10e-6, 12.5e-6, 20e-6, 30e-6, 40e-6, 45e-6});
  CHECK(outputs_in_nm(setup) == std::vector<long>{12500, 30000, 45000});
  CHECK(set_up(ramp_deck).positions.size() == 33);
  CHECK(set_up(ramp_deck, {"output.every=70 um"}).positions.size() == 33);
  CHECK(set_up(ramp_deck, {R"(output.at=["100.0001 um"])"}).positions.size() == 34);
  CHECK(set_up(ramp_deck, {"propagation.end=0 um"}).positions.size() == 1);
  CHECK(set_up(ramp_deck, {"propagation.end=0 um", "propagation.ds=auto"}).positions.size() == 1);
  CHECK(outputs_in_nm(set_up(ramp_deck, {"output.every=15", R"(output.at=["5 um"])"})) ==
        std::vector<long>{0, 5000, 150000, 300000, 320000});
  CHECK(outputs_in_nm(set_up(ramp_deck, {"output.every=125 um", "propagation.ds=auto"})) ==
        std::vector<long>{0, 125000, 250000, 320000});
}

TEST_CASE("Steps show only what the output needs") {
  const auto steps = set_up(ramp_deck, {"output.fields=[]", "output.every=4"}).problem.steps;
  CHECK((steps[4].output && steps[4].show_particles && !steps[4].show_fields));
  CHECK((!steps[5].output && !steps[5].show_particles));
  CHECK(steps.back().show_fields);
  const auto last =
      set_up(ramp_deck, {"output.fields=[]", "output.overview=false", "output.particles=false",
                         "output.slices=0", "output.spectrum_bins=0"})
          .problem.steps.back();
  CHECK((last.output && !last.show_fields && !last.show_particles));
}

TEST_CASE("A jump on a step has its second value there, whatever the rounding") {
  for (int k = 1; k < 32; ++k) {
    const std::string s = "\"" + std::to_string(10 * k) + " um\"";
    const auto setup =
        set_up(ramp_deck, {"beam.d.particles=2",
                           "plasma.density=[[" + s + ", 0], [" + s + ", \"1e17 cm^-3\"]]"});
    const auto& steps = setup.problem.steps;
    std::vector<double> density(1);
    setup.problem.plasma.profile(steps[k].s, {0.5}, density);
    CHECK((steps[k - 1].density == 0 && steps[k].density == 1 && density[0] == 1));
  }
}

TEST_CASE("A step's peak density includes what lies between steps and off the axis") {
  const auto spike =
      set_up(ramp_deck, {R"(plasma.density=[["12 um", 1e23], ["15 um", 4e23], ["18 um", 1e23]])"});
  CHECK(spike.problem.steps[0].peak_density == near(0.25));
  CHECK(spike.problem.steps[1].peak_density == near(1));
  const auto channel = set_up(ramp_deck, {R"(plasma.radial_profile=[[0, 1], ["50 um", 3]])"});
  CHECK(channel.problem.steps.back().peak_density == near(3));
}

TEST_CASE("Automatic steps are short on ramps, long on the plateau and change smoothly") {
  const auto setup = set_up(stage_deck);
  const double betatron = constants::plasma_wavenumber(1e23) / std::sqrt(2 * 1957.0);
  CHECK(ds_at(set_up(stage_deck, {as_loaded}), 25e-3) * betatron ==
        near(2 * constants::pi / 10, 0.02));
  CHECK(ds_at(setup, 25e-3) * betatron > 1.1 * 2 * constants::pi / 10); // the witness gains energy
  CHECK(ds_at(set_up(stage_deck, {as_loaded, "plasma.ions=mobile"}), 25e-3) * betatron ==
        near(2 * constants::pi / 20, 0.02));
  CHECK(ds_at(setup, 1e-3) < ds_at(setup, 25e-3) / 4);
  CHECK(ds_at(setup, 49e-3) < ds_at(setup, 25e-3) / 4);
  CHECK(setup.positions[step_at(setup, 2e-3)] == 2e-3);
  CHECK(static_cast<double>(setup.positions.size()) < 50e-3 / ds_at(setup, 1e-3) / 3);
  double jump = 0;
  for (std::size_t m = 2; m < setup.positions.size(); ++m) {
    const auto& s = setup.positions;
    jump = std::max(jump, std::abs(std::log((s[m] - s[m - 1]) / (s[m - 1] - s[m - 2]))));
  }
  CHECK(jump < 0.35);
  const auto finer = set_up(stage_deck, {"propagation.accuracy=0.5"});
  CHECK(finer.problem.model.substep_phase == setup.problem.model.substep_phase / 2);
  CHECK(ds_at(finer, 25e-3) == near(ds_at(setup, 25e-3) / 2, 0.02));
}

TEST_CASE("Automatic steps shorten at a jump and ignore a measured profile's noise") {
  const auto jump = set_up(stage_deck, {R"(plasma.density=[["20 mm", 5e22], ["20 mm", 1e23]])"});
  CHECK(jump.positions[step_at(jump, 20e-3)] == 20e-3);
  CHECK(ds_at(jump, 19.999e-3) < 15e-6);

  std::string table = "s_um,density_cm3\n";
  for (int row = 0; row <= 10000; ++row) {
    table += std::to_string(5 * row) + "," + std::to_string(1 + 0.005 * std::sin(row)) + "e17\n";
  }
  const Scratch folder;
  const auto noisy = set_up(
      stage_deck, {"plasma.density=", "plasma.density_file=" + folder.write("n.csv", table)});
  CHECK(noisy.positions.size() < 170);
}

TEST_CASE("The step suits the lightest, slowest and most divergent beam") {
  const auto protons = set_up(stage_deck, {"beam.d.species=proton", "beam.d.energy=400 GeV"});
  CHECK(ds_at(protons, 25e-3) == near(ds_at(set_up(stage_deck, {as_loaded}), 25e-3) / 2, 0.02));

  const auto vacuum = set_up(stage_deck, {"plasma.density=0", "propagation.coast=false"});
  CHECK(ds_at(vacuum, 0) < 0.7 * 1e-12 * 1957 / 2e-6);
  CHECK(ds_at(vacuum, 30e-3) > 2e-3);

  const auto slow = set_up(ramp_deck, {"plasma.density=0", "beam.d.gamma=5"});
  CHECK(*slow.advice.ds * (5 / std::sqrt(24) - 1) == near(0.2 * 10e-6));
  CHECK(warns(set_up(stage_deck, {"propagation.ds=2 mm", "plasma.ions=mobile"}),
              "betatron period of beam w"));
  CHECK_FALSE(warns(set_up(stage_deck, {"propagation.ds=0.3 mm"}), "too long"));
  CHECK(refused(stage_deck, {"propagation.end=1e6 m", "plasma.density=1e23"},
                {"propagation.ds", "steps"}));
}

TEST_CASE("Steps shorten as the leading driver loses energy, and its end is foreseen") {
  const Overrides spent{"beam.w=", "beam.d.energy=500 MeV"};
  const auto setup = set_up(stage_deck, spent);
  CHECK(ds_at(setup, 40e-3) < ds_at(setup, 4e-3) / 2);
  CHECK(warns(setup, "run out of energy"));
  CHECK_FALSE(warns(set_up(stage_deck), "run out of energy"));
  CHECK_FALSE(warns(set_up(stage_deck, {"beam.w.energy=50 MeV"}), "run out of energy"));
  CHECK_FALSE(warns(set_up(stage_deck, {"beam.d.energy=500 MeV", "beam.d.rigid=true"}), "energy"));
}

TEST_CASE("Fixed and automatic steps share the rule for sub-steps") {
  CHECK(set_up(stage_deck).problem.model.substep_phase ==
        set_up(stage_deck, {"propagation.ds=0.3 mm"}).problem.model.substep_phase);
}

TEST_CASE("A long window is out of AQSA's range if the wave breaks and the steps are short") {
  const auto with = [](const char* change) {
    return set_up(ramp_deck, {"plasma.density=2.5e23", "grid.length=800 um",
                              "model.scheme=conservative", change});
  };
  CHECK(warns(with("propagation.ds=10 um"), "has broken"));
  CHECK(with("model.lag=120 um").advice.in_range);
  CHECK(with("propagation.ds=160 um").advice.in_range);
  CHECK(with("beam.d.peak_current=100 A").advice.in_range);
  CHECK(with("model.scheme=light_front").advice.in_range);
  CHECK(warns(with("model.scheme=paper"), "paper's scheme"));
  CHECK(set_up(ramp_deck, {"model.scheme=paper"}).advice.in_range);
}

TEST_CASE("AQSA's range is judged on ramps, but not at their foot") {
  const auto paper = set_up(ramp_deck);
  CHECK(paper.advice.in_range);
  CHECK(paper.advice.ramp_number == near(0.168, 0.05));
  CHECK(set_up(ramp_deck, {"model.scheme=conservative"}).advice.ramp_number == near(0.24, 0.05));
  CHECK(warns(set_up(ramp_deck, {"grid.length=600 um"}), "out of its range"));
  const auto qsa = set_up(ramp_deck, {"grid.length=600 um", "model.approximation=qsa"});
  CHECK((!qsa.advice.in_range && qsa.warnings.empty()));
  CHECK(set_up(stage_deck).advice.in_range);
  CHECK(warns(
      set_up(ramp_deck, {"grid.length=900 um", "propagation.end=20 mm", "propagation.ds=10 mm"}),
      "no better than QSA"));
  CHECK(set_up(ramp_deck, {R"(plasma.density=[["50 um", 0], ["50 um", 1e23]])"}).advice.in_range);
}

} // namespace aqwake::test
