#include "audit.hpp"

#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

using solver::EnergyReport;

/// Of the energy that the drivers give. A breaking wave alone costs up to some 10%.
constexpr double budget_limit = 0.145;
/// Of a laser's energy. The differences along ξ absorb a little, which may exceed a weak wake.
constexpr double absorbed_by_grid = 0.01;
/// How many times the drivers' greatest supply a step may carry off, and the run may make.
constexpr double runaway_rate = 30, runaway_sum = 5;

double carried_off(const EnergyReport& energy) {
  return energy.wake + energy.wall + energy.to_particles + energy.beam_work;
}

class EnergyAudit final : public Audit {
public:
  explicit EnergyAudit(const Context& context)
      : problem_(context.problem), totals_(saved_or_zeros(context, "trust/energy", total_count)) {
    for (const auto& step : problem_.steps)
      column_ += step.peak_density * length_before(step);
    if (context.resume && context.resume->contains("trust/stations"))
      stations_ = context.resume->read<double>("trust/stations");
    held_ = saved_or_zeros(context, "trust/held", stations_.size() / per_station);
  }

  void judge(const state::Step& step, const solver::StepReport& report, Doubts& doubts) override {
    held_.resize(report.stations.size());
    // Light comes and goes without work, so each laser's stage has a budget of its own.
    const bool first =
        stations_.size() != report.stations.size() * per_station || step.light_changes;
    first ? begin(step, report) : integrate(step, report);
    for (std::size_t k = 0; k < report.stations.size(); ++k)
      held_[k] = held(report.stations[k].energy);
    if (step.index <= 1 || first || outside_budget(step) ||
        density_jumps_at(problem_, step.index, doubts.highest_density()))
      totals_[first_stored] = std::max(totals_[first_stored], report.energy.in_window);
    totals_[supply] = std::max({totals_[supply], std::abs(report.energy.beam_work),
                                totals_[first_stored] / problem_.grid.length()});
    totals_[densest] = std::max(totals_[densest], step.peak_density);

    if (!outside_budget(step) && !step.light_changes)
      stop_if_unstable(step, report, doubts, first);
    if (!first)
      judge_budget(step, report, doubts);
  }

  void save(io::CheckpointWriter& checkpoint) const override {
    checkpoint.write("trust/energy", totals_);
    checkpoint.write("trust/stations", stations_);
    checkpoint.write("trust/held", held_);
  }

private:
  enum Total {
    work,
    work_rate,
    most_work,
    first_stored,
    first_in_modules,
    last_in_modules,
    supply,
    densest,
    column,
    last_sound_s,
    total_count
  };
  /// Of the window ahead of a station: the sum and the rate of what it has given off, and what it
  /// held at first.
  enum Value { sum, rate, stored, per_station };

  double held(const EnergyReport& energy) const {
    return energy.in_modules + (problem_.model.aqsa ? energy.in_window : 0);
  }

  /// On the way through a drift, and where a beam is taken out, fields come and go without work.
  bool outside_budget(const state::Step& step) const {
    return step.index > 0 &&
           (problem_.steps[step.index - 1].in_drift ||
            std::any_of(problem_.beams.begin(), problem_.beams.end(),
                        [&](const state::Beam& beam) { return beam.end_step == step.index - 1; }));
  }

  void begin(const state::Step& step, const solver::StepReport& report) {
    stations_.clear();
    for (const solver::Station& station : report.stations)
      stations_.insert(stations_.end(), {0, carried_off(station.energy), held(station.energy)});
    totals_[work_rate] = report.energy.beam_work;
    totals_[first_in_modules] = totals_[last_in_modules] = report.energy.in_modules;
    totals_[last_sound_s] = step.s;
  }

  void integrate(const state::Step& step, const solver::StepReport& report) {
    const double ds = length_before(step);
    for (std::size_t k = 0; k < report.stations.size(); ++k) {
      double* station = &stations_[k * per_station];
      const double now = carried_off(report.stations[k].energy);
      const double given_off = ds * (station[rate] + now) / 2,
                   holds = held(report.stations[k].energy);
      station[sum] += given_off;
      station[rate] = now;
      station[stored] += outside_budget(step) ? given_off + holds - held_[k] : 0;
    }
    const EnergyReport& energy = report.energy;
    totals_[work] += ds * (totals_[work_rate] + energy.beam_work) / 2;
    totals_[work_rate] = energy.beam_work;
    totals_[most_work] = std::max(totals_[most_work], std::abs(totals_[work]));
    totals_[supply] =
        std::max(totals_[supply], std::abs(totals_[last_in_modules] - energy.in_modules) / ds);
    totals_[last_in_modules] = energy.in_modules;
    totals_[column] += ds * step.peak_density;
  }

  double imbalance(const solver::StepReport& report, std::size_t k) const {
    return stations_[k * per_station + sum] + held(report.stations[k].energy) -
           stations_[k * per_station + stored];
  }
  double given() const {
    return std::max(totals_[most_work], totals_[first_in_modules] - totals_[last_in_modules]);
  }

  /// The first station that has all the light ahead of it. Those before it miss the light's flow.
  static std::size_t behind_light(const solver::StepReport& report) {
    std::size_t k = 0;
    while (k + 1 < report.stations.size() &&
           report.stations[k].energy.in_modules < 0.99999 * report.energy.in_modules)
      ++k;
    return k;
  }

  /// Where `error(station)` has last been within `allowed`.
  template <class Error>
  double onset(const solver::StepReport& report, double allowed, const Error& error) const {
    const std::size_t first = behind_light(report);
    std::size_t k = report.stations.size();
    while (k > first && std::abs(error(k - 1)) > allowed)
      --k;
    return k > first ? report.stations[k - 1].layer * problem_.grid.dzeta() : 0;
  }

  std::string xi_text(double zeta) const {
    return input::describe_quantity(0 - zeta * problem_.units.length, input::Dimension::length);
  }

  /// Finer cells make the lagged schemes' errors behind a breaking wave larger, and QSA has none of
  /// them.
  std::string remedy(double zeta, bool first) const {
    if (!problem_.model.aqsa || first || zeta == 0)
      return "halve grid.dxi and grid.dx, and compare";
    const bool needs_aqsa = std::any_of(problem_.beams.begin(), problem_.beams.end(),
                                        [](const state::Beam& beam) { return beam.grows; });
    if (problem_.model.light_front)
      return "end the window there with grid.length, or halve grid.dxi and compare";
    return "end the window there with grid.length, or raise model.lag" +
           std::string(needs_aqsa ? "" : ", or compare with model.approximation = \"qsa\"") +
           "; finer cells do not help";
  }

  void stop_if_unstable(const state::Step& step, const solver::StepReport& report, Doubts& doubts,
                        bool first) const {
    // A light's loss is known from the second step on. At the foot of a ramp the supply is yet to
    // come.
    const double most =
        std::max(totals_[supply],
                 first ? report.energy.in_modules + std::abs(report.energy.in_window) : 0) *
        (totals_[densest] > 0 ? doubts.highest_density() / totals_[densest] : 1);
    const auto flow = [&](std::size_t k) {
      return std::abs(report.stations[k].energy.wake) + std::abs(report.stations[k].energy.wall);
    };
    const std::size_t back = report.stations.size() - 1;
    const bool sudden = flow(back) > runaway_rate * most;
    const double in_all = std::max(
        {given(), most * problem_.grid.length(), absorbed_by_grid * totals_[first_in_modules]});
    if (!(most > report.round_off) ||
        (!sudden && !(std::abs(imbalance(report, back)) > runaway_sum * in_all)))
      return;
    const double zeta =
        sudden ? onset(report, 2 * most, flow)
               : onset(report, in_all / 2, [&](std::size_t k) { return imbalance(report, k); });
    const std::string text = "the solution has gone unstable behind xi = " + xi_text(zeta) +
                             ": the wake holds far more energy than its drivers gave it; " +
                             remedy(zeta, first);
    doubts.raise({Gravity::doubt, "unstable", "", text, zeta});
    throw RunError(
        "at s = " +
        input::describe_quantity(step.s * problem_.units.length, input::Dimension::length) + ", " +
        text + ". The outputs of earlier steps are kept.");
  }

  void judge_budget(const state::Step& step, const solver::StepReport& report, Doubts& doubts) {
    const std::size_t back = report.stations.size() - 1;
    const double scale = std::max(given(), totals_[first_stored]);
    const double in_light =
        report.energy.in_modules > 0 ? imbalance(report, behind_light(report)) : 0;
    const bool absorbed = std::abs(in_light) > scale / 2 &&
                          std::abs(in_light) < absorbed_by_grid * totals_[first_in_modules];
    const auto error = [&](std::size_t k) {
      return imbalance(report, k) - (absorbed ? in_light : 0);
    };
    // An envelope in vacuum has nothing to give its energy to.
    const bool idle = totals_[densest] == 0 && !(totals_[first_stored] > report.round_off);
    if (idle || !(scale > report.round_off) || std::abs(error(back)) <= budget_limit * scale) {
      totals_[last_sound_s] = step.s;
      return;
    }
    // A ramp upsets the budget for a while. What counts is the share of the whole run's energy.
    const bool last = step.index + 1 == static_cast<int>(problem_.steps.size()) ||
                      problem_.steps[step.index + 1].light_changes;
    const double done = column_ > 0 ? totals_[column] / column_ : 0;
    const double without_stored =
        stations_[back * per_station + sum] + report.energy.in_modules - totals_[first_in_modules];
    if (!last && !(std::min(std::abs(error(back)), std::abs(without_stored)) * done >
                   2 * budget_limit * scale))
      return;

    const double zeta = onset(report, budget_limit / 3 * scale, error);
    // Capped jets also distort the energy that the window holds, which matters in a short run.
    // The light front's window holds more of it, and a ramp changes that for as long as it lasts.
    constexpr double few_windows = 3;
    const double run = problem_.steps.back().s - problem_.steps.front().s;
    const bool rest_closes = problem_.model.tilt > 0
                                 ? run < few_windows * problem_.grid.length() &&
                                       !(totals_[first_in_modules] > 0) &&
                                       std::abs(without_stored) < 1.5 * budget_limit * given()
                                 : std::abs(without_stored) < budget_limit * scale &&
                                       std::abs(error(back)) > 2 * budget_limit * scale;
    const bool only_stored = rest_closes && zeta > 0 && !doubts.touches_loaded_beam(zeta);
    const std::string text = fmt::format(
        "the energy budget is off by {:+.0f}% of what the drivers gave, from xi = {} back; ",
        100 * error(back) / scale, xi_text(zeta));
    doubts.raise(
        {only_stored ? Gravity::note : Gravity::doubt,
         "energy",
         "",
         text + (only_stored ? fmt::format("without what the window holds, it is off by {:+.0f}%",
                                           100 * without_stored / scale)
                             : remedy(zeta, false)),
         zeta,
         {},
         totals_[last_sound_s]});
  }

  const state::Problem& problem_;
  double column_ = 0; ///< ∫n ds of the whole run
  std::vector<double> totals_, stations_;
  std::vector<double> held_; ///< ahead of each station, at the step before
};

} // namespace

std::unique_ptr<Audit> make_energy_audit(const Context& context) {
  return std::make_unique<EnergyAudit>(context);
}

} // namespace aqwake::diagnostics
