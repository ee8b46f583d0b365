#include "envelope_pulse.hpp"

#include <cmath>

namespace aqwake::physics::envelope {

using namespace setup;

namespace {

using Complex = std::complex<double>;
using constants::pi;
using Fill = decltype(Envelope::fill);

constexpr Complex i_unit(0, 1);
/// In lengths and widths. The field has fallen to 1e-11 there.
constexpr double support = 5;

/// The solution of 2ik ∂s u + Δ⊥u = 0 that is a tilted Gaussian at the focus, `past` after it.
std::vector<Complex> gaussian_beam(const Pulse& pulse, double k, double past,
                                   const state::Problem& problem) {
  const double angle = pulse.config.angle;
  const Complex spread(1, 2 * past / (k * pulse.waist * pulse.waist));
  const Complex dilution = uniform_in_y(problem.grid.geometry()) ? std::sqrt(spread) : spread;
  std::vector<Complex> across;
  for (const double node : problem.grid.x()) {
    const double x = node * problem.units.length - pulse.config.x;
    const Complex exponent = -std::pow((x - angle * past) / pulse.waist, 2) / spread +
                             i_unit * k * angle * (x - angle * past / 2);
    across.push_back(exponent.real() > -40 ? std::exp(exponent) / dilution : 0);
  }
  return across;
}

/// The carrier's phase is counted from the pulse's centre, but that of â from ξ = 0.
Complex carrier_phase(const Pulse& pulse) {
  return std::polar(1.0, pulse.config.phase - pulse.wavenumber * pulse.xi);
}

/// Each frequency is carried from the focus on its own, as the envelope equation would carry it.
Fill gaussian_envelope(const Pulse& pulse, double start, const state::Problem& problem) {
  const double k0 = pulse.wavenumber;
  const double angle = std::abs(pulse.config.angle);
  const double past = start - pulse.focus;
  // Away from the focus the front is curved, and a tilted pulse's has fallen behind.
  const double half_span =
      support * (pulse.length + angle * pulse.width_at(start)) +
      std::abs(past) * (support * support / (k0 * pulse.rayleigh_length()) + angle * angle / 2);
  const Complex alpha(1 / (pulse.length * pulse.length), -k0 * pulse.config.chirp / 2);
  const double dk = pi / half_span; // the sum repeats just outside the span
  const int side = static_cast<int>(2 * support * std::abs(alpha) * pulse.length / dk);
  const bool circular = pulse.config.polarisation == input::Polarisation::circular;
  // The sign makes the field a sine, as that of a resolved pulse.
  const Complex peak =
      -pulse.config.amplitude() * std::sqrt(circular ? 2 : 1) * carrier_phase(pulse);

  struct Frequency {
    double shift;
    Complex amplitude;
    std::vector<Complex> across;
  };
  std::vector<Frequency> spectrum;
  for (int j = -side; j <= side; ++j) {
    if (const double shift = j * dk; k0 + shift > 0.05 * k0) {
      spectrum.push_back(
          {shift, peak * dk / std::sqrt(4 * pi * alpha) * std::exp(-shift * shift / (4.0 * alpha)),
           gaussian_beam(pulse, k0 + shift, past, problem)});
    }
  }
  return [frequencies = std::move(spectrum), half_span, xi = pulse.xi, nodes = problem.grid.nodes(),
          dxi = problem.grid.dzeta() * problem.units.length](int layer, Complex* a) {
    std::fill_n(a, nodes, 0);
    const double eta = -layer * dxi - xi;
    if (std::abs(eta) > half_span) {
      return;
    }
    for (const Frequency& frequency : frequencies) {
      const Complex along = frequency.amplitude * std::polar(1.0, frequency.shift * eta);
      for (int node = 0; node < nodes; ++node) {
        a[node] += along * frequency.across[node];
      }
    }
  };
}

Fill file_envelope(const EnvelopePulse& pulse, const state::Problem& problem) {
  return [pulse, nodes = problem.grid.x(), unit = problem.units.length,
          dzeta = problem.grid.dzeta()](int layer, Complex* a) {
    const Pulse& outline = pulse.outline;
    const double eta = -layer * dzeta * unit - outline.xi;
    const Complex phase = carrier_phase(outline);
    for (const double node : nodes) {
      // Turning the pulse tilts its front along with its phase.
      const double x = node * unit - pulse.x;
      *a++ = phase * std::polar(1.0, outline.wavenumber * pulse.angle * x) *
             (*pulse.file)(eta + pulse.angle * x, x);
    }
  };
}

} // namespace

Envelope load_envelope(const EnvelopePulse& pulse, const input::Config& config,
                       const state::Problem& problem) {
  const Pulse& outline = pulse.outline;
  const double unit = problem.units.length;
  Envelope envelope;
  envelope.name = outline.config.name;
  envelope.wavenumber = outline.wavenumber * unit;
  envelope.along_y = outline.config.polarisation == input::Polarisation::y;
  envelope.circular = outline.config.polarisation == input::Polarisation::circular;
  envelope.x = outline.config.x / unit;
  envelope.angle = outline.config.angle;
  envelope.focus = outline.focus / unit;
  envelope.fill = [shape = pulse.file
                               ? file_envelope(pulse, problem)
                               : gaussian_envelope(outline, config.propagation.start, problem),
                   nodes = problem.grid.nodes(),
                   radial = has_axis(problem.grid.geometry())](int layer, Complex* a) {
    if (layer == 0) {
      std::fill_n(a, nodes, 0);
      return;
    }
    shape(layer, a);
    // The walls are conductors.
    a[nodes - 1] = 0;
    a[0] = radial ? a[0] : 0;
  };
  return envelope;
}

} // namespace aqwake::physics::envelope
