#pragma once

#include "diagnostics/measures/pulse_meter.hpp"
#include "doubts.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace aqwake::diagnostics {

/// One test of every step's results. docs/trust.md gives the limits and their reasons.
class Audit {
public:
  virtual ~Audit() = default;
  /// Throws RunError if the run has gone unstable.
  virtual void judge(const state::Step& step, const solver::StepReport& report, Doubts& doubts) = 0;
  virtual void save(io::CheckpointWriter& /*checkpoint*/) const {}
};

/// The energy budget along ξ, and instability.
std::unique_ptr<Audit> make_energy_audit(const Context& context);
/// Gauss's law, capped jets, and wake or light at the wall.
std::unique_ptr<Audit> make_field_audit(const Context& context);
/// A wake that jumps from step to step.
std::unique_ptr<Audit> make_noise_audit(const Context& context);
/// Charge that beams lose, and sizes that change faster than the steps follow.
std::unique_ptr<Audit> make_beam_audit(const Context& context);

/// Below this share of the highest density the wake is too weak for its faults to matter.
inline constexpr double thin_plasma = 0.05;

/// The way from the step before.
inline double length_before(const state::Step& step) { return step.s - step.s_before; }

/// Before the first beam or pulse that drives, the wake is only round-off.
inline int first_driven_plane(const state::Problem& problem) {
  int first = static_cast<int>(problem.steps.size());
  for (const PulseMeter& meter : pulse_meters(problem))
    first = std::min(first, meter.first_plane);
  for (const state::Beam& beam : problem.beams)
    first = beam.test || beam.grows ? first : std::min(first, beam.start_step);
  return first;
}

/// An array of the checkpoint, or zeros if the run is new or an earlier version began it.
inline std::vector<double> saved_or_zeros(const Context& context, const std::string& name,
                                          std::size_t size) {
  auto values = context.resume && context.resume->contains(name)
                    ? context.resume->read<double>(name)
                    : std::vector<double>{};
  values.resize(size);
  return values;
}

/// Whether the density changes by half of its highest value from the step before to this one.
inline bool density_jumps_at(const state::Problem& problem, int step, double highest) {
  return step > 0 &&
         std::abs(problem.steps[step].density - problem.steps[step - 1].density) > highest / 2;
}

} // namespace aqwake::diagnostics
