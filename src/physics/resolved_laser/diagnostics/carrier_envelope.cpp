#include "carrier_envelope.hpp"

#include "common/constants.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <optional>

namespace aqwake::physics::resolved_laser {

namespace {

using Complex = std::complex<double>;
using constants::pi;

/// Taps that keep a flat band of positive wavenumbers about the carrier, and so turn a real field
/// into its analytic signal. `phase` is the carrier's advance from one sample to the next.
std::vector<Complex> band_filter(double phase) {
  const double half_band = 0.65 * phase, taper = 10 / phase;
  const int reach = static_cast<int>(std::ceil(5 * taper));
  std::vector<Complex> taps;
  for (int n = -reach; n <= reach; ++n) {
    const double low_pass = n == 0 ? half_band / pi : std::sin(half_band * n) / (pi * n);
    taps.push_back(2 * low_pass * std::exp(-0.5 * n * n / (taper * taper)) *
                   std::polar(1.0, -phase * n));
  }
  return taps;
}

Complex filtered(const std::vector<double>& field, const std::vector<Complex>& taps, int at) {
  const int reach = static_cast<int>(taps.size() / 2);
  const int last = std::min(at + reach, static_cast<int>(field.size()) - 1);
  Complex sum = 0;
  for (int n = std::max(at - reach, 0); n <= last; ++n)
    sum += field[n] * taps[n - at + reach];
  return sum;
}

/// In units of the sample spacing.
struct Gaussian {
  double centre, length;
};

/// One round of least squares: a parabola through the logarithm, weighted by the guess squared.
/// The weights fall smoothly, so the centre does not jump when a sample crosses a threshold.
std::optional<Gaussian> refit(const std::vector<double>& amplitude, const Gaussian& guess) {
  std::array<double, 5> m{};
  std::array<double, 3> y{};
  for (std::size_t i = 0; i < amplitude.size(); ++i) {
    const double t = (static_cast<double>(i) - guess.centre) / guess.length;
    if (std::abs(t) > 4 || amplitude[i] <= 0)
      continue;
    const double logarithm = std::log(amplitude[i]);
    double term = std::exp(-2 * t * t);
    for (std::size_t power = 0; power < m.size(); ++power, term *= t) {
      m[power] += term;
      if (power < y.size())
        y[power] += term * logarithm;
    }
  }
  // The normal equations for the slope and the curvature, with the constant eliminated.
  const double a = m[2] - m[1] * m[1] / m[0], b = m[3] - m[1] * m[2] / m[0];
  const double c = m[4] - m[2] * m[2] / m[0];
  const double u = y[1] - y[0] * m[1] / m[0], v = y[2] - y[0] * m[2] / m[0];
  const double slope = (u * c - v * b) / (a * c - b * b);
  const double curvature = (v * a - u * b) / (a * c - b * b);
  const double centre = guess.centre - guess.length * slope / (2 * curvature);
  if (!(curvature < 0 && centre >= 0 && centre < static_cast<double>(amplitude.size())))
    return {};
  return Gaussian{centre, guess.length / std::sqrt(-curvature)};
}

std::optional<Gaussian> fit_gaussian(const std::vector<double>& amplitude, std::size_t peak) {
  const auto bright = std::count_if(amplitude.begin(), amplitude.end(), [&](double value) {
    return value > amplitude[peak] / std::exp(1.0);
  });
  Gaussian fit{static_cast<double>(peak), std::max(1.0, static_cast<double>(bright) / 2)};
  for (int round = 0; round < 30; ++round) {
    const auto better = refit(amplitude, fit);
    if (!better)
      return {};
    const double change = std::hypot(better->centre - fit.centre, better->length - fit.length);
    fit = *better;
    if (change < 1e-9)
      break;
  }
  return fit;
}

/// The top of the parabola through the highest sample and its neighbours.
double summit(const std::vector<double>& amplitude, std::size_t peak) {
  if (peak == 0 || peak + 1 == amplitude.size())
    return amplitude[peak];
  const double slope = (amplitude[peak + 1] - amplitude[peak - 1]) / 2;
  const double bend = amplitude[peak + 1] - 2 * amplitude[peak] + amplitude[peak - 1];
  return bend < 0 ? amplitude[peak] - slope * slope / (2 * bend) : amplitude[peak];
}

} // namespace

Envelope measure_envelope(const std::vector<std::vector<double>>& polarisations, double dzeta,
                          double wavenumber) {
  const double phase = wavenumber * dzeta;
  const auto taps = band_filter(phase);
  const int stride = std::max(1, static_cast<int>(2 / phase)); // three samples a wavelength
  const int points = (static_cast<int>(polarisations.front().size()) + stride - 1) / stride;

  std::vector<double> amplitude(points);
  Complex advance = 0;
  for (const auto& field : polarisations) {
    Complex previous = 0;
    for (int point = 0; point < points; ++point) {
      const Complex signal = filtered(field, taps, point * stride);
      amplitude[point] += std::norm(signal) / static_cast<double>(polarisations.size());
      advance += signal * std::conj(previous);
      previous = signal;
    }
  }
  for (double& value : amplitude)
    value = std::sqrt(value);
  const std::size_t peak = std::max_element(amplitude.begin(), amplitude.end()) - amplitude.begin();
  if (amplitude.empty() || amplitude[peak] == 0)
    return {0, 0, 0, wavenumber};

  const double spacing = stride * dzeta;
  const auto fit = fit_gaussian(amplitude, peak).value_or(Gaussian{static_cast<double>(peak), 0});
  const double shift = std::arg(advance * std::polar(1.0, -phase * stride)) / spacing;
  return {fit.centre * spacing, fit.length * spacing, summit(amplitude, peak), wavenumber + shift};
}

} // namespace aqwake::physics::resolved_laser
