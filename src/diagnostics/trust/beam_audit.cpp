#include "audit.hpp"

#include "diagnostics/measures/beam_moments.hpp"
#include "diagnostics/measures/wake_amplitude.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

/// Of a beam's charge: what is told, and what leaves the moments of the rest in doubt.
constexpr double missing_charge_limit = 0.01, outside_limit = 0.2;
constexpr double size_change_limit = 1.5;
/// In the light front, Gauss's law holds and so does not tell of the electrons that a spike leaves
/// near the axis. Less growth must then raise the doubt.
constexpr double emittance_growth_limit = 8, light_front_growth_limit = 1.5;
/// The ratio of its emittances that makes a beam flat, and the growth of their product that is
/// told.
constexpr double flatness = 10, mixing_limit = 2;

/// Whether E_z on the axis has been positive, negative and positive again ahead of a layer.
bool behind_first_bucket(const std::vector<double>& axis_ez, std::size_t layer) {
  const double small = 0.1 * wake_amplitude(axis_ez);
  int lobes = 0;
  double last = -1;
  for (std::size_t n = 0; n <= layer && n < axis_ez.size(); ++n) {
    if (std::abs(axis_ez[n]) > small && axis_ez[n] * last < 0) {
      ++lobes;
      last = axis_ez[n];
    }
  }
  return lobes > 2;
}

/// Particles of equal weight can make up exactly a round share of a beam. The margin keeps the
/// order of the sums, which differs between back ends, from deciding such a tie.
bool exceeds(double part, double share, double whole) { return part > (share + 1e-9) * whole; }
double percent(double share) { return 100 * (share + 1e-9); }

class BeamAudit final : public Audit {
public:
  explicit BeamAudit(const Context& context)
      : problem_(context.problem),
        beams_(saved_or_zeros(context, "warnings/beams", per_beam * problem_.beams.size())),
        first_emittance_(saved_or_zeros(context, "trust/emittance", problem_.beams.size())) {
    const auto& families = problem_.plasma.families;
    ions_move_ = std::any_of(families.begin(), families.end(),
                             [](const auto& family) { return family.charge_sign > 0; });
  }

  void judge(const state::Step& step, const solver::StepReport& report, Doubts& doubts) override {
    for (std::size_t b = 0; b < problem_.beams.size(); ++b) {
      // Plasma particles that join a beam for a while and slip out again are no fault.
      if (!problem_.beams[b].is_on(step.index) || problem_.beams[b].grows)
        continue;
      const solver::BeamReport& beam = report.beams[b];
      double* before = &beams_[per_beam * b];
      const double loaded = beam.all.weight + beam.outside + before[lost];
      judge_charge(b, before[lost] / loaded, beam.outside / loaded, doubts);
      const std::array sigma{rms(beam.all.plane[0].xx), rms(beam.all.plane[1].xx)};
      const bool drifted = step.index > 0 && problem_.steps[step.index - 1].in_drift;
      if (!problem_.beams[b].test && !drifted && !step.in_drift &&
          step.peak_density > thin_plasma * doubts.highest_density() &&
          exceeds(beam.all.weight, 0.5, loaded))
        judge_size(step, b, before + sigma_x, sigma.data(),
                   beam.all.zeta - 2 * rms(beam.all.zeta_variance), doubts);
      judge_emittance(b, report, doubts);
      before[lost] += beam.lost;
      std::copy(sigma.begin(), sigma.end(), before + sigma_x);
    }
  }

  void save(io::CheckpointWriter& checkpoint) const override {
    checkpoint.write("warnings/beams", beams_);
    checkpoint.write("trust/emittance", first_emittance_);
  }

private:
  enum Value { lost, sigma_x, sigma_y, per_beam };

  void judge_charge(std::size_t b, double lost_share, double outside_share, Doubts& doubts) const {
    const std::string& name = problem_.beams[b].name;
    if (exceeds(lost_share, missing_charge_limit, 1))
      doubts.raise(
          {Gravity::warning, "lost", name,
           fmt::format("beam {} has lost {:.1f}% of its charge, which stopped or slipped out of "
                       "the window's back; lost_pC counts it, and a larger grid.length keeps more",
                       name, percent(lost_share)),
           0, b});
    if (exceeds(outside_share, missing_charge_limit, 1))
      doubts.raise({exceeds(outside_share, outside_limit, 1) ? Gravity::doubt : Gravity::warning,
                    "outside", name,
                    fmt::format("{:.1f}% of beam {} is outside the wall, where it drives no wake; "
                                "outside_pC counts it, and a larger grid.half_width keeps more",
                                percent(outside_share), name),
                    0, b});
  }

  /// Sub-steps follow a particle through any step, but in the wake of the beam as it was.
  void judge_size(const state::Step& step, std::size_t b, const double* before, const double* now,
                  double head, Doubts& doubts) const {
    const double unfelt = state::unfelt_size(ions_move_) / std::sqrt(step.peak_density);
    double factor = 1;
    for (int i = 0; i < dimensions(problem_.grid.geometry()) && before[i] > 0; ++i) {
      const double ratio = std::hypot(now[i], unfelt) / std::hypot(before[i], unfelt);
      factor = std::max({factor, ratio, 1 / ratio});
    }
    const std::string& name = problem_.beams[b].name;
    if (factor > size_change_limit)
      doubts.raise(
          {Gravity::doubt, "step", name,
           fmt::format("beam {} changed its size by a factor of {:.1f} in one step, too fast for "
                       "its wake to follow; shorten propagation.ds, or with ds = \"auto\" lower "
                       "propagation.accuracy",
                       name, factor),
           std::max(head, 0.0)});
  }

  /// Jets cross behind the first bubble. Even where that leaves no false charge, as in a slab, the
  /// force on a beam there is uneven and changes with the cells.
  void judge_emittance(std::size_t b, const solver::StepReport& report, Doubts& doubts) {
    const solver::BeamMoments& beam = report.beams[b].all;
    if (!(beam.weight > 0))
      return;
    const double now = is_volume(problem_.grid.geometry())
                           ? std::sqrt(emittance(beam.plane[0]) * emittance(beam.plane[1]))
                           : emittance(beam.plane[0]);
    double& first = first_emittance_[b];
    first = first > 0 ? first : now;
    judge_mixing(b, beam, now / first, doubts);
    const double head = std::max(beam.zeta - 2 * rms(beam.zeta_variance), 0.0);
    const double limit =
        problem_.model.light_front ? light_front_growth_limit : emittance_growth_limit;
    if (now <= limit * first ||
        !behind_first_bucket(report.axis_ez,
                             static_cast<std::size_t>(head / problem_.grid.dzeta())))
      return;
    const std::string& name = problem_.beams[b].name;
    doubts.raise({Gravity::doubt, "emittance", name,
                  fmt::format("the emittance of beam {} has grown {:.1f} times behind the first "
                              "bucket, where that growth "
                              "depends on the cells; halve grid.dxi and compare, or keep the beam "
                              "in the first bucket",
                              name, now / first),
                  head, b});
  }

  /// The noise of all beams skews the ions' column, which turns a flat beam and so skews it more.
  void judge_mixing(std::size_t b, const solver::BeamMoments& beam, double growth,
                    Doubts& doubts) const {
    const double ratio = emittance(beam.plane[0]) / emittance(beam.plane[1]);
    const std::string& name = problem_.beams[b].name;
    if (is_volume(problem_.grid.geometry()) && ions_move_ && growth * growth > mixing_limit &&
        std::max(ratio, 1 / ratio) > flatness)
      doubts.raise(
          {Gravity::doubt, "mixing", name,
           fmt::format("the smaller emittance of the flat beam {} has doubled among moving "
                       "ions, which the noise of macro-particles can cause; raise "
                       "particles tenfold in every beam and compare",
                       name),
           std::max(beam.zeta - 2 * rms(beam.zeta_variance), 0.0), b});
  }

  const state::Problem& problem_;
  bool ions_move_;
  std::vector<double> beams_; ///< at the step before
  std::vector<double> first_emittance_;
};

} // namespace

std::unique_ptr<Audit> make_beam_audit(const Context& context) {
  return std::make_unique<BeamAudit>(context);
}

} // namespace aqwake::diagnostics
