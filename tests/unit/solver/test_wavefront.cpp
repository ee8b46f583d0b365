#include "kernels/core/quad.hpp"
#include "kernels/physics/trapping/settings.hpp"
#include "solver/solver.hpp"
#include "state/slab.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <random>
#include <set>

namespace {

using namespace aqwake;
constexpr double round_off = 1e4 * std::numeric_limits<kernels::JetReal>::epsilon();

double falling_density(double s) { return std::clamp(1 - 0.03 * s, 0.7, 1.0); }

/// A rigid driver of 20 kA on a down-ramp, over unequal steps.
state::Problem down_ramp() {
  state::Problem problem;
  problem.grid = state::Grid(Geometry::cylindrical, 0.06, 110, 0.06, 236);
  problem.plasma.families.push_back(state::make_lattice(problem.grid, 3));
  problem.plasma.profile = [](double s, const std::vector<double>& x,
                              std::vector<double>& density) {
    density.assign(x.size(), falling_density(s));
  };
  state::RigidCurrent current{1, 120, 0, 30, {}, 0};
  for (int layer = 1; layer <= current.layers; ++layer) {
    for (int node = 0; node < current.nodes; ++node) {
      current.jz.push_back(
          -26 * std::exp(-std::pow(0.06 * layer - 3.8, 2) / 1.8 - std::pow(0.06 * node, 2) / 0.18));
    }
  }
  problem.beams.emplace_back().rigid = current;
  problem.steps = state::make_schedule({0, 1, 2, 2.1, 3, 5, 6, 6.5, 7, 9, 10, 11}, {true, 1.4, 1});
  for (state::Step& step : problem.steps) {
    step.density = step.peak_density = falling_density(step.s);
    step.show_particles = true;
  }
  return problem;
}

/// Test particles of every speed, all over the window.
state::Beam slow_particles(const state::Grid& grid) {
  std::mt19937 random(9);
  std::uniform_real_distribution<double> uniform(0, 1);
  state::Beam beam;
  beam.test = true;
  for (int index = 0; index < 500; ++index) {
    state::BeamParticle& p = beam.particles.emplace_back();
    p.x = uniform(random);
    p.zeta = grid.length() * uniform(random);
    p.pz = std::pow(30, uniform(random));
    p.gamma = std::hypot(1, p.pz);
    p.weight = 1;
    p.index = index;
    beam.census.add(p, grid);
  }
  return beam;
}

struct Log : solver::Observer {
  std::vector<solver::StepReport> reports;
  std::map<int, std::multiset<int>> shown;

  void particles(const state::Step& step, std::size_t /*beam*/,
                 const std::vector<state::BeamParticle>& particles) override {
    for (const state::BeamParticle& particle : particles) {
      shown[step.index].insert(particle.index);
    }
  }
  void step_done(const state::Step& /*step*/, const solver::StepReport& report) override {
    reports.push_back(report);
  }
};

struct Arrays : solver::StateSink {
  std::map<std::string, std::vector<double>> arrays;

  void declare(const std::string& name, std::size_t size) override { arrays[name].resize(size); }
  void write(const std::string& name, std::size_t offset, const double* values,
             std::size_t count) override {
    std::copy_n(values, count, arrays[name].data() + offset);
  }
};

/// The electrons that cross the plane s within the window: the history's ∫Σ aQ dζ.
double crossing(solver::Solver& solver, const state::Problem& problem) {
  Arrays saved;
  solver.save(&saved);
  const std::size_t jets = problem.plasma.families[0].size();
  double total = 0;
  for (std::size_t layer = 0; layer < std::size_t(problem.grid.layers()); ++layer) {
    const double* flux = &saved.arrays["jets"][(4 * layer + 3) * jets];
    total += std::accumulate(flux, flux + jets, 0.0) * problem.grid.dzeta();
  }
  return total;
}

} // namespace

TEST_CASE("slabs cover every block once, however many there are") {
  state::Problem problem = down_ramp();
  problem.beams.push_back(slow_particles(problem.grid));
  for (const int count : {1, 2, 7, 64}) {
    int end = 0;
    for (int index = 0; index < count; ++index) {
      const state::Slab slab = state::balanced_slab(problem, index, count);
      CHECK(slab.first_block == end);
      end = slab.end_block;
    }
    CHECK(end == problem.grid.blocks());
  }
}

TEST_CASE("every slipping particle is seen once a step until it is counted as lost") {
  state::Problem problem = down_ramp();
  problem.beams.push_back(slow_particles(problem.grid));
  solver::SlabLink alone;
  Log log;
  solver::Solver(problem, alone, {solver::LaunchShape::automatic, GENERATE(1, 5)}).advance(log);
  double lost = 0;
  for (const state::Step& step : problem.steps) {
    const std::multiset<int>& shown = log.shown[step.index];
    const solver::BeamReport& beam = log.reports[step.index].beams[1];
    CHECK(std::set<int>(shown.begin(), shown.end()).size() == shown.size());
    CHECK(beam.all.weight + beam.outside == static_cast<double>(shown.size()));
    CHECK(static_cast<double>(shown.size()) + lost == 500);
    lost += beam.lost;
  }
  CHECK(lost > 100);
}

TEST_CASE("trapping conserves charge to round-off") {
  state::Problem problem = down_ramp();
  problem.beams.emplace_back().grows = true;
  problem.modules.get<kernels::trapping::Settings>();
  problem.model.always_record = true;
  solver::SlabLink alone;
  Log log;
  solver::Solver solver(problem, alone);
  solver.advance(log, [](int step) { return step == 0; });
  const double before = crossing(solver, problem);
  solver.advance(log);

  const std::vector<double>& volumes = problem.plasma.families[0].volume;
  const double area = std::accumulate(volumes.begin(), volumes.end(), 0.0);
  double entered = 0, left = 0, trapped = 0, gone = 0;
  for (std::size_t m = 1; m < problem.steps.size(); ++m) {
    const state::Step& step = problem.steps[m];
    const solver::BeamReport& beam = log.reports[m].beams[1];
    CHECK(beam.all.weight + beam.outside + gone == Approx(trapped).epsilon(1e-12));
    entered += step.blend / step.per_lag * area * step.density;
    left += step.blend / step.per_lag * log.reports[m].electrons_out;
    trapped += log.reports[m].born;
    gone += beam.lost;
  }
  CHECK(trapped > 1);
  CHECK(left + trapped + crossing(solver, problem) - before == Approx(entered).epsilon(round_off));
}
