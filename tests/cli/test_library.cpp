#include "support/catch.hpp"

#include <aqwake/simulation.hpp>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

using namespace aqwake;
namespace fs = std::filesystem;

namespace {

Deck small_deck() {
  return Deck::from_string(R"(
    grid = { half_width = "60 um", length = "80 um", dx = "2 um", dxi = "1 um" }
    propagation = { end = "1 mm", ds = "10 um" }
    plasma = { density = [[0, "1e17 cm^-3"], ["1 mm", "2e17 cm^-3"]], particles_per_cell = 2 }
    output = { overview = false }
    [beam.driver]
    peak_current = "100 A"
    gamma = 1000
    sigma_x = "6 um"
    sigma_xi = "6 um"
    xi = "-30 um"
    particles = 1000
  )");
}

/// Options that write to a new folder and keep every step.
struct Watched {
  RunOptions options;
  std::vector<StepInfo> steps;
  int last_wanted = 1000;

  Watched() {
    std::string name = (fs::temp_directory_path() / "aqwake-XXXXXX").string();
    REQUIRE(::mkdtemp(name.data()) != nullptr);
    options.folder = name;
    options.on_step = [this](const StepInfo& step) {
      steps.push_back(step);
      return step.index < last_wanted;
    };
  }
  ~Watched() { fs::remove_all(options.folder); }
};

} // namespace

TEST_CASE("a callback sees every step once, and can stop a run that is then resumed") {
  const Simulation simulation(small_deck());
  Watched whole, parted;
  CHECK(simulation.run(whole.options).steps == simulation.check().steps);
  REQUIRE(whole.steps.size() == 101);
  CHECK(whole.steps.back().s == 1e-3);
  CHECK(whole.steps.back().density == Approx(2e23));

  parted.last_wanted = 3;
  const RunResult stopped = simulation.run(parted.options);
  CHECK(stopped.status == RunResult::Status::stopped);
  CHECK(stopped.steps == static_cast<int>(parted.steps.size()));
  CHECK_THROWS_AS(simulation.run(parted.options), InputError);

  parted.last_wanted = 1000;
  parted.options.resume = true;
  CHECK(simulation.run(parted.options).status == RunResult::Status::done);
  REQUIRE(parted.steps.size() == 101);
  const auto& expected = whole.steps.back().axis_ez;
  const double peak = *std::max_element(expected.begin(), expected.end());
  REQUIRE(peak > 1e7);
  CHECK_THAT(parted.steps.back().axis_ez, Catch::Matchers::Approx(expected).epsilon(1e-9));
}

TEST_CASE("a callback's exception passes through, and the process can run again") {
  const Simulation simulation(small_deck());
  Watched run;
  run.options.on_step = [](const StepInfo&) -> bool { throw std::domain_error("mine"); };
  CHECK_THROWS_AS(simulation.run(run.options), std::domain_error);

  run.options.on_step = {};
  run.options.overwrite = true;
  CHECK(simulation.run(run.options).steps == 101);
}
