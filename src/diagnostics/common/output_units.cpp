#include "output_units.hpp"

#include "common/constants.hpp"
#include "input/text/units.hpp"

#include <cmath>

namespace aqwake::diagnostics {

using constants::speed_of_light;

namespace {

/// The nearest number of twelve digits, which is the deck's own if the deck gave it.
double tidy(double value) {
  if (!(std::abs(value) > 1e-100))
    return value;
  const double decimals = 11 - std::floor(std::log10(std::abs(value)));
  const double scale = std::pow(10.0, std::abs(decimals)); // exact, unlike its inverse
  return decimals >= 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
}

} // namespace

OutputUnits::OutputUnits(const state::Problem& problem) : units_(problem.units) {
  if (!uniform_in_y(problem.grid.geometry()))
    return;
  for (const auto& beam : problem.beams) {
    if (!beam.test) {
      depth_ = beam.depth;
      return;
    }
  }
}

double OutputUnits::position_um(double length) const {
  return std::abs(um(length)) < 1e-10 ? 0 : tidy(um(length));
}

double OutputUnits::per_cm3(double density) const { return tidy(density * units_.density * 1e-6); }

std::string OutputUnits::caption(double s) const {
  auto text = input::describe_quantity(s * units_.length, input::Dimension::length);
  if (const auto micro = text.find("um"); micro != std::string::npos)
    text.replace(micro, 1, "µ");
  return "s = " + text;
}

BeamUnits::BeamUnits(const state::Problem& problem, const state::Beam& beam)
    : OutputUnits(problem), particles_(problem.units.particles *
                                       (uniform_in_y(problem.grid.geometry()) ? beam.depth : 1)),
      length_(problem.units.length), charge_(beam.charge * constants::elementary_charge),
      mass_(beam.mass * constants::electron_mass) {}

double BeamUnits::pico_coulomb(double weight) const {
  return real_particles(weight) * std::abs(charge_) * 1e12;
}

double BeamUnits::kilo_ampere(double weight_per_length) const {
  return real_particles(weight_per_length) / length_ * std::abs(charge_) * speed_of_light * 1e-3;
}

double BeamUnits::mev(double gamma) const {
  return momentum(gamma) * speed_of_light / constants::elementary_charge * 1e-6;
}

double BeamUnits::total_joule(double weighted_gamma) const {
  return momentum(real_particles(weighted_gamma)) * speed_of_light;
}

double BeamUnits::momentum(double p) const { return p * mass_ * speed_of_light; }

} // namespace aqwake::diagnostics
