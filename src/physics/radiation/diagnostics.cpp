#include "diagnostics/synchrotron.hpp"
#include "state.hpp"

#include "diagnostics/common/output_units.hpp"
#include "diagnostics/module.hpp"
#include "diagnostics/trust/audit.hpp"
#include "io/files/csv_writer.hpp"

#include <cmath>
#include <numeric>

namespace aqwake::physics::radiation {
namespace {

using namespace diagnostics;
using namespace kernels::radiation;

std::string table_of(const state::Beam& beam) { return "radiation_" + beam.name + ".csv"; }

/// ħω_c of a bin, which may be a fraction or lie beyond the last.
double kev_of(double bin, const state::Units& units) {
  return constants::reduced_planck * constants::speed_of_light / units.length /
         (1e3 * constants::elementary_charge) *
         std::exp((bin - bin_of_plasma_frequency) / bins_per_e_fold);
}

/// radiation_NAME.csv
class PhotonTable final : public Diagnostic {
public:
  PhotonTable(const Context& context, std::size_t beam)
      : problem_(context.problem), beam_(beam), name_(table_of(problem_.beams[beam])),
        path_(context.folder / name_),
        earlier_(saved_or_zeros(context, "spectra/" + name_, spectrum_bins)), bins_(earlier_) {}

  void step_done(const state::Step& /*step*/, const solver::StepReport& report) override {
    const std::vector<double>& own = report.modules.get<Radiated>().bins.at(beam_);
    std::transform(own.begin(), own.end(), earlier_.begin(), bins_.begin(), std::plus<>());
  }
  void save(io::CheckpointWriter& checkpoint) override {
    checkpoint.write("spectra/" + name_, bins_);
  }

  // The rows reach from 1e-4 of the median critical energy to 15 times the highest that matters.
  void finish() override {
    std::vector<double> below(bins_.size());
    std::partial_sum(bins_.begin(), bins_.end(), below.begin());
    const auto quantile = [&](double share) {
      return static_cast<int>(
          std::find_if(below.begin(), below.end(),
                       [&](double sum) { return sum >= share * below.back(); }) -
          below.begin());
    };
    io::CsvColumn photon{"photon_keV", {}}, energy{"energy_J_per_keV", {}};
    const BeamUnits units(problem_, problem_.beams[beam_]);
    const int first = quantile(0.5) - 184, last = quantile(0.9999) + 54;
    std::vector<double> shares; // by the row less the bin
    for (int offset = first - spectrum_bins; below.back() > 0 && offset <= last; ++offset)
      shares.push_back(synchrotron_share(std::exp(static_cast<double>(offset) / bins_per_e_fold)));
    for (int row = first; below.back() > 0 && row <= last; ++row) {
      double sum = 0;
      for (int bin = 0; bin < spectrum_bins; ++bin)
        sum += bins_[bin] * shares[row - bin - first + spectrum_bins] / kev_of(bin, problem_.units);
      photon.values.push_back(kev_of(row, problem_.units));
      energy.values.push_back(units.total_joule(std::max(sum, 0.0)));
    }
    io::write_csv(path_, {photon, energy});
  }

private:
  const state::Problem& problem_;
  std::size_t beam_;
  std::string name_;
  std::filesystem::path path_;
  std::vector<double> earlier_, bins_; ///< before this process started, and in all
};

class Outputs final : public diagnostics::Module {
public:
  explicit Outputs(const state::Problem& problem) : problem_(problem) {
    for (std::size_t b = 0; b < problem.beams.size(); ++b)
      if (problem.beams[b].modules.get<Radiator>().has_spectrum)
        beams_.push_back(b);
  }

  std::vector<std::unique_ptr<Diagnostic>> diagnostics(const Context& context) const override {
    std::vector<std::unique_ptr<Diagnostic>> all;
    for (const std::size_t b : beams_)
      all.push_back(std::make_unique<PhotonTable>(context, b));
    return all;
  }
  std::vector<std::string> tables() const override {
    std::vector<std::string> names;
    for (const std::size_t b : beams_)
      names.push_back(table_of(problem_.beams[b]));
    return names;
  }

  // A photon's recoil lowers the power by about 4ħω_c/E.
  void watch(const state::Step& /*step*/, const solver::StepReport& report,
             Doubts& doubts) const override {
    constexpr double most_recoil = 0.025;
    for (const std::size_t b : beams_) {
      const std::vector<double>& bins = report.modules.get<Radiated>().bins.at(b);
      double energy = 0, weighted = 0;
      for (int bin = 0; bin < spectrum_bins; ++bin) {
        energy += bins[bin];
        weighted += bins[bin] > 0 ? bins[bin] * kev_of(bin, problem_.units) : 0;
      }
      const state::Beam& beam = problem_.beams[b];
      const double kev = 1e3 * BeamUnits(problem_, beam).mev(report.beams[b].all.gamma);
      if (kev > 0 && energy > 0 && weighted > most_recoil * kev * energy)
        doubts.raise({Gravity::warning, "recoil", beam.name,
                      "the photons of beam " + beam.name +
                          " take a notable share of a particle's energy, so the classical spectrum "
                          "is too hard and over 10% too strong",
                      0, b});
    }
  }

private:
  const state::Problem& problem_;
  std::vector<std::size_t> beams_;
};

} // namespace

std::unique_ptr<diagnostics::Module> make_diagnostics_module(const state::Problem& problem) {
  return problem.modules.get<Settings>().spectra ? std::make_unique<Outputs>(problem) : nullptr;
}

} // namespace aqwake::physics::radiation
