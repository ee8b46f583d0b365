#include "selection.hpp"

#include "input/text/units.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::setup {
namespace {

/// A file with particles on both sides of these Lorentz factors holds plasma as well as a beam.
constexpr double slow_gamma = 2, fast_gamma = 10;

template <class Counts>
double charge_of(const io::BeamData& data, Counts counts) {
  double sum = 0;
  for (std::size_t i = 0; i < data.size(); ++i) {
    sum += counts(i) ? std::abs(data.charge[i]) * data.weighting[i] : 0;
  }
  return sum;
}

double charge_of(const io::BeamData& data) {
  return charge_of(data, [](std::size_t) { return true; });
}

void cut_by_energy(const BeamSource& source, io::BeamData& data, const input::Config& config) {
  std::vector<bool> cut(data.size());
  double least = HUGE_VAL;
  double most = 0;
  for (std::size_t i = 0; i < data.size(); ++i) {
    const double energy = data.gamma(i) * data.mass[i] * std::pow(constants::speed_of_light, 2);
    cut[i] = !source.config.keeps_energy(energy);
    least = std::min(least, energy);
    most = std::max(most, energy);
  }
  if (data.id.empty()) {
    data.id.resize(data.size());
    std::iota(data.id.begin(), data.id.end(), 0);
  }
  data.remove(cut);
  if (!(charge_of(data) > 0)) {
    throw config.error(source.key(source.config.energy_min ? "energy_min" : "energy_max"),
                       "energy_min and energy_max cut away all of the beam, whose energies span " +
                           input::describe_quantity(least, input::Dimension::energy) + " to " +
                           input::describe_quantity(most, input::Dimension::energy) +
                           "; widen them");
  }
}

void warn_of_plasma(const BeamSource& source, const io::BeamData& data, input::Config& config) {
  const double slow =
      charge_of(data, [&](std::size_t i) { return data.gamma(i) < slow_gamma; }) / charge_of(data);
  if (slow > 0.01 &&
      charge_of(data, [&](std::size_t i) { return data.gamma(i) > fast_gamma; }) > 0) {
    config.warn(source.key("file"),
                percent_text(slow) + " of the charge is slow, with gamma below " +
                    number_text(slow_gamma) +
                    ", as the plasma of a particle-in-cell run is; it cannot keep up with the "
                    "window and may break the run; cut it with " +
                    source.key("energy_min"));
  }
}

} // namespace

void select_particles(const BeamSource& source, io::BeamData& data, input::Config& config) {
  const input::BeamConfig& beam = source.config;
  if (data.charge_unknown && !beam.charge) {
    throw config.error(source.key("file"), beam.file.string() +
                                               " does not say what charge its beam has; give " +
                                               source.key("charge"));
  }
  const double total = charge_of(data);
  if (!(total > 0)) {
    throw config.error(source.key("file"),
                       "it holds no charge; choose another file, file_species or file_iteration");
  }
  if (beam.charge) {
    for (double& weight : data.weighting) {
      weight *= *beam.charge / total;
    }
  }
  if (beam.energy_min || beam.energy_max) {
    cut_by_energy(source, data, config);
  }
  warn_of_plasma(source, data, config);
}

} // namespace aqwake::setup
