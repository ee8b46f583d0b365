#include "envelope_pulse.hpp"

#include <cmath>

namespace aqwake::physics::envelope {

using namespace setup;

namespace {

using Complex = std::complex<double>;
using constants::pi;
using Fill = decltype(Envelope::fill);

/// In lengths and widths. The field has fallen to 1e-11 there.
constexpr double support = 5;

/// The carrier's phase is counted from the pulse's centre, but that of â from ξ = 0.
Complex carrier_phase(const Pulse& pulse) {
  return std::polar(1.0, pulse.config.phase - pulse.wavenumber * pulse.xi);
}

/// Each frequency is carried from the focus on its own, as the envelope equation would carry it.
Fill gaussian_envelope(const Pulse& pulse, const state::Problem& problem) {
  const double k0 = pulse.wavenumber;
  const double past = pulse.start - pulse.focus;
  const double half_span = half_span_of(pulse, pulse.start, support);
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
  const state::Grid& grid = problem.grid;
  const bool volume = is_volume(grid.geometry());
  return [pulse, in_x = grid.x(), in_y = volume ? grid.axes()[1].x() : std::vector<double>{0},
          volume, radial = has_axis(grid.geometry()), unit = problem.units.length,
          dzeta = grid.dzeta()](int layer, Complex* a) {
    const Pulse& outline = pulse.outline;
    const kernels::PulseAxis& move = pulse.move;
    const double eta = -layer * dzeta * unit - outline.xi;
    const Complex phase = carrier_phase(outline);
    for (std::size_t i = 0; i < in_x.size(); ++i) {
      for (std::size_t j = 0; j < in_y.size(); ++j) {
        const bool wall = i + 1 == in_x.size() || (i == 0 && !radial) ||
                          (volume && (j == 0 || j + 1 == in_y.size()));
        // Turning the pulse tilts its front along with its phase.
        const double x = in_x[i] * unit - move.x, y = in_y[j] * unit - move.y,
                     ahead = move.angle * x + move.angle_y * y;
        *a++ = wall ? 0
                    : phase * std::polar(1.0, outline.wavenumber * ahead) *
                          (*pulse.file)(eta + ahead - outline.config.front_tilt * x, x, y);
      }
    }
  };
}

} // namespace

Envelope load_envelope(const EnvelopePulse& pulse, const state::Problem& problem) {
  const Pulse& outline = pulse.outline;
  const double unit = problem.units.length;
  Envelope envelope;
  envelope.name = outline.config.name;
  envelope.wavenumber = outline.wavenumber * unit;
  envelope.along_y = outline.config.polarisation == input::Polarisation::y;
  envelope.circular = outline.config.polarisation == input::Polarisation::circular;
  const double half = std::sqrt(0.5);
  envelope.polarisation = pulse.file          ? pulse.file->polarisation()
                          : envelope.circular ? std::array<Complex, 2>{half, Complex(0, half)}
                          : envelope.along_y  ? std::array<Complex, 2>{0, 1}
                                              : std::array<Complex, 2>{1, 0};
  envelope.saved = outline.config.save;
  envelope.axis = axis_of(outline, problem.units);
  envelope.fill = [shape = pulse.file ? file_envelope(pulse, problem)
                                      : gaussian_envelope(outline, problem),
                   nodes = problem.grid.nodes()](int layer, Complex* a) {
    if (layer == 0) {
      std::fill_n(a, nodes, 0);
      return;
    }
    shape(layer, a);
  };
  return envelope;
}

} // namespace aqwake::physics::envelope
