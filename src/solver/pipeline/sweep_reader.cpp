#include "sweep_reader.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace aqwake::solver {
namespace {

using namespace kernels;

static_assert(solver::gauss_cells.size() == gauss_radii &&
              solver::gauss_cells.back() == kernels::gauss_cells(gauss_radii - 1));

/// In units of the wave-breaking field. No wake comes near it, and an instability soon passes it.
constexpr double runaway_field = 1e6;

[[noreturn]] void fail_at(const state::Problem& problem, const state::Step& step, int layer) {
  const double micrometres = problem.units.length * 1e6;
  const double z = std::clamp(problem.model.z_at(step.s, layer * problem.grid.dzeta()),
                              problem.steps.front().s, problem.steps.back().s);
  std::ostringstream text;
  text << "the field is not finite or has run away at s = " << z * micrometres
       << " um, xi = " << -layer * problem.grid.dzeta() * micrometres
       << (problem.model.tilt > 0 && step.index > 0
               ? " um: the solution is unstable. End the window well ahead of that with "
                 "grid.length, or halve grid.dxi."
           : problem.model.aqsa && step.index > 0
               ? " um: the solution is unstable. End the window well ahead of that with "
                 "grid.length, raise model.lag, or set model.approximation = \"qsa\"; finer cells "
                 "seldom help."
               : " um: the wake is too strong for the grid. Halve grid.dxi, and check the drivers' "
                 "charge and energy.")
       << " The outputs of earlier steps are kept.";
  throw RunError(text.str());
}

} // namespace

void add_layer(StepReport& report, const LayerSummary& summary, const state::Problem& problem,
               const state::Step& step) {
  const int layer = static_cast<int>(report.axis_ez.size()), layers = problem.grid.layers();
  if (!std::isfinite(summary.poynting) || !(std::abs(summary.axis_ez) < runaway_field)) {
    fail_at(problem, step, layer);
  }
  report.axis_ez.push_back(summary.axis_ez);
  const double width = problem.grid.dzeta() * (layer == layers ? 0.5 : 1);
  report.energy.in_window += width * summary.poynting;
  report.energy.beam_work += width * summary.beam_work;
  std::copy_n(summary.false_density, gauss_radii, report.false_density.emplace_back().begin());
  if (is_station(layer, layers)) {
    report.stations.push_back({layer, report.energy});
  }
}

} // namespace aqwake::solver
