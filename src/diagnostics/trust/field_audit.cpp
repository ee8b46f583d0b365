#include "audit.hpp"

#include "diagnostics/measures/beam_moments.hpp"
#include "diagnostics/measures/pulse_meter.hpp"
#include "diagnostics/measures/wake_amplitude.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

constexpr double capped_share_limit = 0.1;
/// Of the plasma's density, and so of the force that focuses a beam, as a mean over the run.
constexpr double false_charge_limit = 0.1;
/// Of the energy of a wake's fields and of light, in the outer fifth of the half width.
constexpr double wake_at_wall_limit = 0.03, light_at_wall_limit = 0.02;

class FieldAudit final : public Audit {
public:
  explicit FieldAudit(const Context& context)
      : problem_(context.problem), meters_(pulse_meters(problem_)),
        first_driven_(first_driven_plane(problem_)),
        beams_(saved_or_zeros(context, "trust/gauss", 2 * problem_.beams.size())),
        wall_(saved_or_zeros(context, "trust/wall", 3)) {
    for (const auto& step : problem_.steps)
      column_ += step.peak_density * weight_of(step);
  }

  void judge(const state::Step& step, const solver::StepReport& report, Doubts& doubts) override {
    for (const PulseMeter& meter : meters_)
      judge_light(meter, report, doubts);
    if (step.peak_density > thin_plasma * doubts.highest_density())
      judge_capped_jets(step, report, doubts);
    if (step.index >= first_driven_)
      judge_wall(step, report, doubts);
    for (std::size_t b = 0; b < problem_.beams.size(); ++b)
      if (!problem_.beams[b].grows)
        judge_gauss(step, b, report, doubts);
  }

  void save(io::CheckpointWriter& checkpoint) const override {
    checkpoint.write("trust/gauss", beams_);
    checkpoint.write("trust/wall", wall_);
  }

private:
  /// The length of the run that a step stands for; one for a single sweep.
  double weight_of(const state::Step& step) const {
    return problem_.steps.size() > 1 ? (step.s_next - step.s_before) / 2 : 1;
  }

  static void judge_light(const PulseMeter& meter, const solver::StepReport& report,
                          Doubts& doubts) {
    if (const double share = meter.rim_share(report); share > light_at_wall_limit)
      doubts.raise({Gravity::doubt, "wall", "light " + meter.name,
                    fmt::format("{:.0f}% of the light of laser {} is near the wall, which reflects "
                                "it back to the axis; raise grid.half_width",
                                100 * share, meter.name)});
  }

  void judge_wall(const state::Step& step, const solver::StepReport& report, Doubts& doubts) {
    double &rim = wall_[0], &fields = wall_[1], &column = wall_[2];
    for (const solver::Station& station : report.stations) {
      rim += weight_of(step) * station.rim;
      fields += weight_of(step) * station.fields;
    }
    column += weight_of(step) * step.peak_density;
    if (step.peak_density > thin_plasma * doubts.highest_density() &&
        report.stations.back().fields > report.round_off &&
        rim * column > wake_at_wall_limit * fields * column_)
      doubts.raise({Gravity::doubt,
                    "wall",
                    "wake",
                    fmt::format("{:.0f}% of the energy of the wake's fields is near the wall, "
                                "which changes them; raise grid.half_width",
                                100 * rim / fields),
                    0,
                    {},
                    problem_.steps.front().s});
  }

  void judge_capped_jets(const state::Step& step, const solver::StepReport& report,
                         Doubts& doubts) const {
    // A wake sets the plasma within about a skin depth in motion, and a blow-out that within its
    // radius R, where E_z reaches about n·R/2.
    const double density = step.peak_density;
    const double radius =
        std::max(1 / std::sqrt(density), 2 * wake_amplitude(report.axis_ez) / density);
    const double moving =
        density *
        (uniform_in_y(problem_.grid.geometry()) ? 2 * radius : constants::pi * radius * radius);
    const auto beyond = std::find_if(report.stations.begin(), report.stations.end(),
                                     [&](const solver::Station& station) {
                                       return station.capped_charge > capped_share_limit * moving;
                                     });
    if (beyond == report.stations.end())
      return;
    doubts.raise(
        {Gravity::local, "capped", "",
         fmt::format("{} jets were capped and {} lost, about {:.0f}% of the charge that makes the "
                     "wake. The wave is breaking, and the fields "
                     "behind that point are rough; if they matter, see whether they change with "
                     "model.max_acceleration",
                     report.jets_capped, report.jets_lost, 100 * report.capped_charge / moving),
         beyond == report.stations.begin() ? 0 : beyond[-1].layer * problem_.grid.dzeta()});
  }

  /// The false charge within the beam's rms size, as a mean over its particles.
  void judge_gauss(const state::Step& step, std::size_t b, const solver::StepReport& report,
                   Doubts& doubts) {
    const solver::BeamReport& beam = report.beams[b];
    if (!(beam.all.weight > 0) || problem_.beams[b].rigid ||
        !(step.peak_density > thin_plasma * doubts.highest_density()))
      return;
    std::size_t k = 0;
    while (k + 1 < solver::gauss_cells.size() &&
           solver::gauss_cells[k] * problem_.grid.dx() < rms(beam.all.plane[0].xx))
      ++k;
    double false_density = 0;
    for (std::size_t layer = 0; layer < beam.layer_weight.size(); ++layer)
      false_density +=
          beam.layer_weight[layer] * std::abs(report.false_density[layer][k]) / beam.all.weight;
    double &felt = beams_[2 * b], &since = beams_[2 * b + 1];
    since =
        felt == 0 || false_density < false_charge_limit * step.peak_density / 3 ? step.s : since;
    felt += weight_of(step) * false_density;
    if (felt <= false_charge_limit * column_)
      return;
    // It stays from the spike on, so it begins where the way from the beam forwards is first clean.
    auto layer = std::min(static_cast<std::size_t>(beam.all.zeta / problem_.grid.dzeta()),
                          report.false_density.size() - 1);
    while (layer > 0 &&
           std::abs(report.false_density[layer][k]) > false_charge_limit * step.peak_density)
      --layer;
    const std::string& name = problem_.beams[b].name;
    doubts.raise({Gravity::doubt, "gauss", name,
                  "the fields at beam " + name +
                      " break Gauss's law: a false charge near the axis changes the force that "
                      "focuses it, so its size and "
                      "emittance are wrong. A bubble's spike leaves such a charge; halve grid.dxi, "
                      "but not grid.dx, or keep the beam in the first bubble",
                  static_cast<double>(layer) * problem_.grid.dzeta(), b, since});
  }

  const state::Problem& problem_;
  std::vector<PulseMeter> meters_;
  int first_driven_;
  double column_ = 0;         ///< ∫n ds of the whole run
  std::vector<double> beams_; ///< for each, the integral of the false density and where it began
  std::vector<double> wall_;
};

} // namespace

std::unique_ptr<Audit> make_field_audit(const Context& context) {
  return std::make_unique<FieldAudit>(context);
}

} // namespace aqwake::diagnostics
