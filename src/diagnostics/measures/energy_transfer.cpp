#include "energy_transfer.hpp"

#include "diagnostics/common/output_units.hpp"
#include "diagnostics/trust/audit.hpp"
#include "pulse_meter.hpp"

#include <numeric>

namespace aqwake::diagnostics {
namespace {

constexpr const char* key = "energy_transfer";
/// Of each beam, as Σ weight·γ: what it has gained, what it had at the step before, and what has
/// left it since. For a rigid beam the second is its rate of gain. The wake has a row too.
enum Value { gained, before, left, per_row };

/// A rigid beam's particles do not gain, so it is the work of E_z on the axis.
double rate_of_gain(const state::Beam& beam, const solver::BeamReport& own,
                    const std::vector<double>& axis_ez) {
  return beam.charge / beam.mass *
         std::inner_product(own.layer_weight.begin(), own.layer_weight.end(), axis_ez.begin(), 0.0);
}

} // namespace

EnergyTransfer::EnergyTransfer(const Context& context)
    : problem_(context.problem), complete_(!context.resume || context.resume->contains(key)),
      sums_(saved_or_zeros(context, key, per_row * (problem_.beams.size() + 1))) {}

void EnergyTransfer::step_done(const state::Step& step, const solver::StepReport& report) {
  const auto integrate = [&](double* row, double rate, bool first) {
    row[gained] += first ? 0 : length_before(step) * (row[before] + rate) / 2;
    row[before] = rate;
  };
  for (std::size_t b = 0; b < problem_.beams.size(); ++b) {
    const state::Beam& beam = problem_.beams[b];
    const solver::BeamReport& own = report.beams[b];
    double* row = &sums_[per_row * b];
    const bool first = step.index == beam.start_step;
    if (!beam.is_on(step.index))
      continue;
    if (beam.rigid) {
      integrate(row, rate_of_gain(beam, own, report.axis_ez), first);
      continue;
    }
    // Particles beyond the wall count with the mean energy. Those that are born were at rest.
    const double now = (own.all.weight + own.outside) * (own.all.gamma - (beam.grows ? 1 : 0));
    row[gained] += first ? 0 : now + row[left] - row[before];
    row[before] = now;
    row[left] = own.drag_loss + (beam.grows ? 0 : own.lost_gamma);
  }
  integrate(&sums_[per_row * problem_.beams.size()], report.energy.wake + report.energy.wall,
            step.index == 0);
}

void EnergyTransfer::save(io::CheckpointWriter& checkpoint) {
  if (complete_)
    checkpoint.write(key, sums_);
}

std::optional<EnergyTransfer::Totals> EnergyTransfer::totals() const {
  if (!complete_)
    return {};
  Totals totals;
  double taken = 0, given = 0;
  bool measured = pulse_meters(problem_).empty();
  for (std::size_t b = 0; b < problem_.beams.size(); ++b) {
    const state::Beam& beam = problem_.beams[b];
    const double joule = BeamUnits(problem_, beam).total_joule(sums_[per_row * b + gained]);
    totals.gain_joule.emplace_back(beam.name, joule);
    if (!beam.test) {
      (joule > 0 ? taken : given) += std::abs(joule);
      measured = measured && (joule > 0 || !beam.rigid);
    }
  }
  // A laser or a rigid driver gives what the beams take and the plasma keeps.
  const double kept = OutputUnits(problem_).joule(sums_[per_row * problem_.beams.size() + gained]);
  given = measured ? given : kept > 0 ? taken + kept : 0;
  if (taken > 0 && given > 0)
    totals.efficiency = taken / given;
  return totals;
}

} // namespace aqwake::diagnostics
