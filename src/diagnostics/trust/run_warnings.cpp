#include "run_warnings.hpp"

#include "diagnostics/measures/beam_moments.hpp"
#include "diagnostics/measures/wake_amplitude.hpp"
#include "input/text/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace aqwake::diagnostics {

namespace {

constexpr double capped_share_limit = 0.1;
constexpr double missing_charge_limit = 0.01;
constexpr double runaway_limit = 10;
/// In radians a layer. The difference along ξ then misjudges the shift by 8%.
constexpr double envelope_phase_limit = 0.5;
constexpr double size_change_limit = 1.5;
/// Below this share of the highest density the wake is too weak for its faults to matter.
constexpr double thin_plasma = 0.05;
/// Below this share the relative slope of any exit ramp diverges.
constexpr double ramp_foot = 0.25;
/// n/|dn/ds| in 1/k_p. On a steeper ramp the rear of a bubble recedes at a third of c or more.
constexpr double shortest_down_ramp = 15;
/// In 1/k_p. The size of a witness narrower than this does not change the wake.
constexpr double narrow_witness = 0.25;

std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const auto& line : lines)
    text += line + '\n';
  return text;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);)
    lines.push_back(line);
  return lines;
}

/// Particles of equal weight can make up exactly a round share of a beam. The margin keeps the
/// order of the sums, which differs between back ends, from deciding such a tie.
bool exceeds(double part, double share, double whole) { return part > (share + 1e-9) * whole; }

double change(double before, double after) {
  return before > 0 && after > 0 ? std::max(after / before, before / after) : 1;
}

} // namespace

RunWarnings::RunWarnings(const Context& context, Console& console)
    : problem_(context.problem), console_(console), beams_(context.problem.beams.size()) {
  for (const auto& step : problem_.steps)
    highest_density_ = std::max(highest_density_, step.peak_density);
  if (!context.resume)
    return;
  kinds_ = lines_of(context.resume->read_text("warnings/kinds"));
  warnings_ = lines_of(context.resume->read_text("warnings/texts"));
  supply_ = context.resume->read_scalar<double>("warnings/supply");
  const auto saved = context.resume->read<double>("warnings/beams");
  for (std::size_t b = 0; b < beams_.size(); ++b)
    beams_[b] = {saved.at(3 * b), saved.at(3 * b + 1), saved.at(3 * b + 2)};
}

void RunWarnings::save(io::CheckpointWriter& checkpoint) {
  checkpoint.write_text("warnings/kinds", joined(kinds_));
  checkpoint.write_text("warnings/texts", joined(warnings_));
  checkpoint.write_scalar("warnings/supply", supply_);
  std::vector<double> saved;
  for (const auto& beam : beams_)
    saved.insert(saved.end(), {beam.lost, beam.sigma_x, beam.sigma_y});
  checkpoint.write("warnings/beams", saved);
}

void RunWarnings::step_done(const state::Step& step, const solver::StepReport& report) {
  watch_energy(step, report.energy);
  watch_capped_jets(step, report);
  if (problem_.beams.empty() || !problem_.beams.back().trapped)
    watch_down_ramp(step, report);
  else
    watch_trapping(step, report);
  for (std::size_t b = 0; b < beams_.size(); ++b)
    watch_beam(step, b, report.beams);
  for (std::size_t e = 0; e < report.envelopes.size(); ++e)
    watch_envelope(step, problem_.envelopes[e], report.envelopes[e]);
}

/// A field can grow without bound and still stay finite.
void RunWarnings::watch_energy(const state::Step& step, const solver::EnergyReport& energy) {
  // No driver gives up all that the window holds within one skin depth.
  const double stored = step.index == 0 ? std::abs(energy.in_window) + energy.envelopes : 0;
  supply_ = std::max({supply_, stored, std::abs(energy.beam_work)});
  const double carried_off = std::abs(energy.wake) + std::abs(energy.wall);
  if (supply_ > 0 && carried_off > runaway_limit * supply_ && first_of_kind("energy"))
    warn(step,
         "the wake holds far more energy than its drivers gave it, so the solution is unstable "
         "and wrong from here on; reduce grid.dxi and grid.dx, or in a long window raise "
         "model.lag or use model.approximation = \"qsa\"");
}

void RunWarnings::watch_capped_jets(const state::Step& step, const solver::StepReport& report) {
  const double density = step.peak_density;
  if (report.capped_charge == 0 || density <= thin_plasma * highest_density_)
    return;
  // A wake sets the plasma within about a skin depth in motion, and a blow-out that within its
  // radius R, where E_z reaches about n·R/2.
  const double radius =
      std::max(1 / std::sqrt(density), 2 * wake_amplitude(report.axis_ez) / density);
  const bool slab = uniform_in_y(problem_.grid.geometry());
  const double moving = density * (slab ? 2 * radius : constants::pi * radius * radius);
  const double share = std::abs(report.capped_charge) / moving;
  if (share > capped_share_limit && first_of_kind("capped"))
    warn(step,
         fmt::format("{} jets were capped and {} lost, about {:.0f}% of the charge that makes "
                     "the wake. The wave is breaking, so do not trust the fields behind that "
                     "point; see whether they change with model.max_acceleration and grid.dxi",
                     report.jets_capped, report.jets_lost, 100 * share));
}

void RunWarnings::watch_down_ramp(const state::Step& step, const solver::StepReport& report) {
  if (step.index == 0 || step.density <= ramp_foot * highest_density_)
    return;
  const auto& before = problem_.steps[step.index - 1];
  const double fall = (before.density - step.density) / (step.s - before.s);
  if (report.fastest_jet * fall > 2 * step.density && first_of_kind("trapping"))
    warn(step,
         "plasma electrons outrun the wake on this down-ramp. Their trapping is being missed, "
         "and with it the beam that they would form and its load on the wake; set plasma.trapping "
         "= true");
}

void RunWarnings::watch_trapping(const state::Step& step, const solver::StepReport& report) {
  if (report.trapped > 0 && first_of_kind("trapped"))
    warn(step, "the wake traps electrons. Expect their charge to be good to about a quarter, and "
               "less near the threshold of trapping; their size and emittance are overstated");
  if (step.index == 0 || step.density <= ramp_foot * highest_density_)
    return;
  const auto& before = problem_.steps[step.index - 1];
  const double fall = (before.density - step.density) / (step.s - before.s);
  const double scale_length = step.density * std::sqrt(step.density) / fall;
  if (fall > 0 && scale_length < shortest_down_ramp && first_of_kind("steep"))
    warn(step,
         fmt::format("the density falls with a scale length of {:.2g}/k_p. That is too steep "
                     "for the trapping model, which needs about {}/k_p; lengthen the ramp, or "
                     "use a full PIC code for this part",
                     scale_length, shortest_down_ramp));
}

void RunWarnings::watch_envelope(const state::Step& step, const state::Envelope& envelope,
                                 const std::vector<solver::EnvelopeLayer>& layers) {
  double power = 0, energy = 0, highest = 0;
  for (const auto& layer : layers) {
    power += layer.moments.power;
    energy += layer.energy;
    highest = std::max(highest, layer.moments.power);
  }
  if (!(power > 0))
    return;
  const double shift = std::abs(std::sqrt(2 * energy / power) - envelope.wavenumber);
  if (shift * problem_.grid.dzeta() > envelope_phase_limit &&
      first_of_kind("shift " + envelope.name))
    warn(step, fmt::format("the frequency of laser {} has shifted by {:.0f}%, more than the layers "
                           "resolve, so its further depletion is wrong; reduce grid.dxi",
                           envelope.name, 100 * shift / envelope.wavenumber));
  if (layers.back().moments.power > 0.01 * highest && first_of_kind("slip " + envelope.name))
    warn(step, fmt::format("laser {} is slipping out of the window's back, and its energy with it; "
                           "a larger grid.length keeps it",
                           envelope.name));
}

void RunWarnings::watch_beam(const state::Step& step, std::size_t index,
                             const std::vector<solver::BeamReport>& reports) {
  const auto& report = reports[index];
  const auto& beam = problem_.beams[index];
  // Electrons that are trapped for a while and slip out again are no fault.
  if (step.index < beam.start_step || beam.trapped)
    return;
  auto& watch = beams_[index];
  const double loaded = report.all.weight + report.outside + watch.lost;
  if (exceeds(watch.lost, missing_charge_limit, loaded) && first_of_kind("lost " + beam.name))
    warn(step,
         fmt::format("beam {} has lost {:.1f}% of its charge, which stopped or slipped out of "
                     "the window's back; lost_pC counts it, and a larger grid.length keeps more",
                     beam.name, 100 * watch.lost / loaded));
  if (exceeds(report.outside, missing_charge_limit, loaded) &&
      first_of_kind("outside " + beam.name))
    warn(step, fmt::format("{:.1f}% of beam {} is outside the wall, where it drives no wake; "
                           "outside_pC counts it, and a larger grid.half_width keeps more",
                           100 * report.outside / loaded, beam.name));

  // Sub-steps follow a particle through any step, but in the wake of the beam as it was. That
  // matters only for a beam that drives one.
  const double sigma_x = rms(report.all.plane[0].xx), sigma_y = rms(report.all.plane[1].xx);
  const bool slab = uniform_in_y(problem_.grid.geometry());
  const double factor =
      std::max(change(watch.sigma_x, sigma_x), slab ? 1 : change(watch.sigma_y, sigma_y));
  bool follows = false;
  for (std::size_t b = 0; b < reports.size(); ++b)
    follows |= !problem_.beams[b].test && reports[b].all.weight > 0 &&
               reports[b].all.zeta < report.all.zeta;
  const auto& families = problem_.plasma.families;
  const bool mobile_ions = std::any_of(families.begin(), families.end(),
                                       [](const auto& family) { return family.charge_sign > 0; });
  const bool slight = follows && !mobile_ions &&
                      std::max(sigma_x, sigma_y) * std::sqrt(step.peak_density) < narrow_witness;
  const bool drives =
      !beam.test && !slight && step.peak_density > 0 && exceeds(report.all.weight, 0.5, loaded);
  if (drives && factor > size_change_limit && first_of_kind("step " + beam.name))
    warn(step,
         fmt::format("beam {} changed its size by a factor of {:.1f} in one step, too fast for "
                     "its wake to follow; shorten propagation.ds, or with ds = \"auto\" lower "
                     "propagation.accuracy",
                     beam.name, factor));
  watch = {watch.lost + report.lost, sigma_x, sigma_y};
}

bool RunWarnings::first_of_kind(const std::string& kind) {
  if (std::find(kinds_.begin(), kinds_.end(), kind) != kinds_.end())
    return false;
  kinds_.push_back(kind);
  return true;
}

void RunWarnings::warn(const state::Step& step, const std::string& text) {
  const auto s = input::describe_quantity(step.s * problem_.units.length, input::Dimension::length);
  warnings_.push_back("at s = " + s + ": " + text);
  console_.warning(warnings_.back());
}

} // namespace aqwake::diagnostics
