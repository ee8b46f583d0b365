#include "resolved_pulse.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>

namespace aqwake::physics::resolved_laser {

using namespace setup;

namespace {

using Complex = std::complex<double>;
using constants::pi;

constexpr Complex i_unit(0, 1);
/// In lengths and widths. The field has fallen to 1e-11 there.
constexpr double support = 5;

/// A field as Σ Re(along(ξ)·across(x)) over its frequencies, on the layers that it covers.
class Spectrum {
public:
  Spectrum(int first_layer, int last_layer) : first_layer_(first_layer), last_layer_(last_layer) {}

  /// Terms with the same transverse shape merge, so an untilted pulse at its focus is one term.
  void add(const std::vector<Complex>& along, std::vector<Complex> across) {
    if (terms_.empty() || terms_.back().across != across) {
      terms_.push_back({along, std::move(across)});
      return;
    }
    for (std::size_t n = 0; n < along.size(); ++n) {
      terms_.back().along[n] += along[n];
    }
  }

  void add_layer(int layer, double* field) const {
    if (layer < first_layer_ || layer > last_layer_) {
      return;
    }
    for (const Term& term : terms_) {
      const Complex a = term.along[layer - first_layer_];
      for (std::size_t node = 0; node < term.across.size(); ++node) {
        field[node] += a.real() * term.across[node].real() - a.imag() * term.across[node].imag();
      }
    }
  }

private:
  struct Term {
    std::vector<Complex> along, across;
  };
  int first_layer_, last_layer_;
  std::vector<Term> terms_;
};

/// The layers that the pulse covers.
struct Layers {
  int first = 1, last = 0;
  std::vector<double> from_centre; ///< ξ − xi
  std::vector<double> taper;       ///< rises from zero over the window's first wavelength
  std::vector<double> envelope;    ///< sums to one
};

Layers layers_of(const Pulse& pulse, double half_span, const state::Problem& problem) {
  const double dxi = problem.grid.dzeta() * problem.units.length;
  Layers layers;
  layers.first = static_cast<int>(std::max(1.0, std::ceil((-pulse.xi - half_span) / dxi)));
  layers.last =
      static_cast<int>(std::min<double>(problem.grid.layers(), (half_span - pulse.xi) / dxi));
  double sum = 0;
  for (int layer = layers.first; layer <= layers.last; ++layer) {
    const double from_centre = -layer * dxi - pulse.xi;
    const double taper =
        std::pow(std::sin(std::min(pulse.wavenumber * layer * dxi / 4, pi / 2)), 2);
    layers.from_centre.push_back(from_centre);
    layers.taper.push_back(taper);
    layers.envelope.push_back(taper * std::exp(-std::pow(from_centre / pulse.length, 2)));
    sum += layers.envelope.back();
  }
  for (double& value : layers.envelope) {
    value /= sum;
  }
  return layers;
}

/// A wave on the layers. What the window's ends leave of its mean is taken out under the envelope,
/// because the wave equation would turn it into a field that trails the pulse for ever.
std::vector<Complex> wave(Complex amplitude, double k, const Layers& layers) {
  std::vector<Complex> along;
  Complex sum = 0;
  for (std::size_t n = 0; n < layers.taper.size(); ++n) {
    along.push_back(amplitude * std::polar(layers.taper[n], k * layers.from_centre[n]));
    sum += along.back();
  }
  for (std::size_t n = 0; n < along.size(); ++n) {
    along[n] -= sum * layers.envelope[n];
  }
  return along;
}

/// E = E₀ exp(−η²/L²) sin(k₀η(1 + chirp·η/2) + phase) at the focus, with η = ξ − xi; or the
/// vector potential of that field, if it points out of a plane.
std::shared_ptr<const Spectrum> spectrum_of(const Pulse& pulse, double phase, bool along_y,
                                            const state::Problem& problem) {
  const double k0 = pulse.wavenumber;
  const bool volume = is_volume(problem.grid.geometry());
  const double past = pulse.start - pulse.focus;
  const double half_span = half_span_of(pulse, pulse.start, support);
  const Layers layers = layers_of(pulse, half_span, problem);

  const Complex alpha(1 / (pulse.length * pulse.length), -k0 * pulse.config.chirp / 2);
  const double dk = pi / half_span; // the sum repeats just outside the layers
  const int side = static_cast<int>(2 * support * std::abs(alpha) * pulse.length / dk);
  const double peak = pulse.config.amplitude() * k0 * problem.units.length;
  auto spectrum = std::make_shared<Spectrum>(layers.first, layers.last);
  for (int j = -side; j <= side; ++j) {
    const double k = k0 + j * dk;
    if (k < 0.05 * k0) {
      continue;
    }
    Complex amplitude = std::polar(peak, phase - pi / 2) * dk / std::sqrt(4 * pi * alpha) *
                        std::exp(-std::pow(j * dk, 2) / (4.0 * alpha));
    if (along_y && !volume) {
      amplitude /= i_unit * k * problem.units.length;
    }
    spectrum->add(wave(amplitude, k, layers),
                  gaussian_beam(pulse, k, past, problem, volume ? int{along_y} : -1));
  }
  return spectrum;
}

} // namespace

Laser resolve_pulse(const Pulse& pulse, const state::Problem& problem) {
  const double unit = problem.units.length;
  Laser laser;
  laser.name = pulse.config.name;
  laser.wavenumber = pulse.wavenumber * unit;
  laser.zeta = -pulse.xi / unit;
  laser.length = pulse.length / unit;
  laser.axis = axis_of(pulse, problem.units);
  const auto field = [&](double phase, bool along_y) {
    return [spectrum = spectrum_of(pulse, phase, along_y, problem)](int layer, double* nodes) {
      spectrum->add_layer(layer, nodes);
    };
  };
  const input::Polarisation polarisation = pulse.config.polarisation;
  if (polarisation != input::Polarisation::y) {
    laser.add_in_plane = field(pulse.config.phase, false);
  }
  if (polarisation != input::Polarisation::x) {
    const double lead = polarisation == input::Polarisation::circular ? pi / 2 : 0;
    laser.add_out_of_plane = field(pulse.config.phase + lead, true);
  }
  return laser;
}

} // namespace aqwake::physics::resolved_laser
