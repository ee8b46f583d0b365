#include "diagnostics/measures/wake_amplitude.hpp"
#include "diagnostics/module.hpp"
#include "kernels/physics/trapping/settings.hpp"

#include <fmt/format.h>

#include <cmath>

namespace aqwake::physics::trapping {
namespace {

using namespace diagnostics;

/// Below this share of the highest density the relative slope of any exit ramp diverges.
constexpr double ramp_foot = 0.25;
/// n/|dn/ds| in 1/k_p. On a steeper ramp the rear of a bubble recedes at a third of c or more.
constexpr double shortest_down_ramp = 15;

/// Where the wake first accelerates electrons strongly. Those that it traps lie behind.
double rear_of_bubble(const std::vector<double>& axis_ez, double dzeta) {
  const double strong = -wake_amplitude(axis_ez);
  return dzeta * static_cast<double>(std::find_if(axis_ez.begin(), axis_ez.end() - 1,
                                                  [=](double ez) { return ez < strong; }) -
                                     axis_ez.begin());
}

/// It also watches runs without trapping, for what they miss.
class Outputs final : public diagnostics::Module {
public:
  explicit Outputs(const state::Problem& problem) : problem_(problem) {}

  void watch(const state::Step& step, const solver::StepReport& report,
             Doubts& doubts) const override {
    const bool by_phase = !problem_.model.light_front;
    if (by_phase && report.born > 0)
      doubts.raise(
          {Gravity::warning, "trapped", "",
           "the wake traps electrons. Expect their charge to be good to about a quarter, and "
           "less near the threshold of trapping; their size and emittance are overstated",
           0, problem_.beams.size() - 1});
    if (step.index == 0 || step.density <= ramp_foot * doubts.highest_density())
      return;
    const auto& before = problem_.steps[step.index - 1];
    const double fall = (before.density - step.density) / (step.s - before.s);
    const double scale_length = step.density * std::sqrt(step.density) / fall;
    const bool trapping = problem_.modules.has<kernels::trapping::Settings>();
    if (!trapping && report.fastest_jet * fall > 2 * step.density)
      doubts.raise(
          {Gravity::local, "trapping", "",
           "plasma electrons outrun the wake on this down-ramp. Their trapping is being missed, "
           "and with it the beam that they would form and its load on the wake; set "
           "plasma.trapping "
           "= true",
           rear_of_bubble(report.axis_ez, problem_.grid.dzeta())});
    if (trapping && by_phase && fall > 0 && scale_length < shortest_down_ramp)
      doubts.raise(
          {Gravity::doubt, "steep", "",
           fmt::format("the density falls with a scale length of {:.2g}/k_p. That is too steep "
                       "for the trapping model, which needs about {}/k_p; lengthen the ramp, or "
                       "set model.scheme = \"light_front\"",
                       scale_length, shortest_down_ramp),
           0, problem_.beams.size() - 1});
  }

private:
  const state::Problem& problem_;
};

} // namespace

std::unique_ptr<diagnostics::Module> make_diagnostics_module(const state::Problem& problem) {
  return std::make_unique<Outputs>(problem);
}

} // namespace aqwake::physics::trapping
