#include "steps_table.hpp"

#include "diagnostics/common/output_names.hpp"

#include <algorithm>

namespace aqwake::diagnostics {

namespace {
constexpr const char* budget_key = "energy_budget";
}

StepsTable::StepsTable(const Context& context)
    : problem_(context.problem), units_(context.problem),
      table_(context, names::steps,
             {"s_um", "density_cm3", "ez_max_GVm", "ez_min_GVm", "jets_capped", "jets_lost",
              "trapped_pC", "wake_J", "wall_J", "beam_work_J", "window_J", "imbalance_J",
              "radiated_J", "trapped_J", "envelope_J", "electrons_out_pC_per_um"}) {
  if (!context.resume)
    return;
  const auto saved = context.resume->read<double>(budget_key);
  wake_ = {saved.at(0), saved.at(1)};
  wall_ = {saved.at(2), saved.at(3)};
  beam_work_ = {saved.at(4), saved.at(5)};
  first_in_window_ = saved.at(6);
  drag_joule_ = saved.at(7);
  to_particles_ = {saved.at(8), saved.at(9)};
  first_in_modules_ = saved.at(10);
  born_pico_coulomb_ = saved.at(11);
  last_imbalance_ = saved.size() > 12 ? saved[12] : 0;
}

void StepsTable::step_done(const state::Step& step, const solver::StepReport& report) {
  const auto& energy = report.energy;
  const double ds = step.index == 0 ? 0 : step.s - problem_.steps[step.index - 1].s;
  wake_.advance(ds, energy.wake);
  wall_.advance(ds, energy.wall);
  beam_work_.advance(ds, energy.beam_work);
  to_particles_.advance(ds, energy.to_particles);
  if (step.index == 0) {
    first_in_window_ = energy.in_window;
    first_in_modules_ = energy.in_modules;
  }
  const double stored = problem_.model.aqsa ? energy.in_window - first_in_window_ : 0;
  double imbalance = stored + energy.in_modules - first_in_modules_ + wake_.total + wall_.total +
                     beam_work_.total + to_particles_.total;
  if (step.light_changes) { // what a laser brings or takes away is no error
    first_in_modules_ += imbalance - last_imbalance_;
    imbalance = last_imbalance_;
  }
  last_imbalance_ = imbalance;

  const auto [lowest, highest] = std::minmax_element(report.axis_ez.begin(), report.axis_ez.end());
  table_.append({units_.position_um(step.s), units_.per_cm3(step.density),
                 units_.gv_per_m(*highest), units_.gv_per_m(*lowest),
                 static_cast<double>(report.jets_capped), static_cast<double>(report.jets_lost),
                 born_pico_coulomb_ + units_.plasma_pico_coulomb(report.traced),
                 units_.joule(wake_.total), units_.joule(wall_.total),
                 units_.joule(beam_work_.total), units_.joule(energy.in_window),
                 units_.joule(imbalance), drag_joule_, units_.joule(to_particles_.total),
                 units_.joule(energy.in_modules),
                 units_.plasma_pico_coulomb(report.electrons_out) / units_.um(1)});

  // A step reports what is born and what drag takes on the way to the next one.
  born_pico_coulomb_ += units_.plasma_pico_coulomb(report.born);
  for (std::size_t b = 0; b < report.beams.size(); ++b)
    drag_joule_ +=
        BeamUnits(problem_, problem_.beams[b])
            .total_joule(step.index < problem_.beams[b].end_step ? report.beams[b].drag_loss : 0);
}

void StepsTable::save(io::CheckpointWriter& checkpoint) {
  table_.save(checkpoint);
  checkpoint.write<double>(budget_key, {wake_.total, wake_.rate, wall_.total, wall_.rate,
                                        beam_work_.total, beam_work_.rate, first_in_window_,
                                        drag_joule_, to_particles_.total, to_particles_.rate,
                                        first_in_modules_, born_pico_coulomb_, last_imbalance_});
}

} // namespace aqwake::diagnostics
