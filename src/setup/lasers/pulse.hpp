#pragma once

#include "input/deck/config.hpp"
#include "kernels/geometry/light_moments.hpp"
#include "setup/scene/plasma_survey.hpp"
#include "state/problem.hpp"

#include <complex>

#include <string>

namespace aqwake::setup {

/// A laser pulse in vacuum, in SI. It is Gaussian along ξ, and Gaussian or flattened across.
struct Pulse {
  Pulse(const input::LaserConfig& laser, const input::PropagationConfig& run);

  input::LaserConfig config;
  double wavenumber, waist, length, xi, focus;
  double start, end; ///< within the run
  double rings; ///< the width that holds the whole spot at the focus; a Gaussian's is its waist

  std::string key(const std::string& name) const { return "laser." + config.name + "." + name; }
  double rayleigh_length() const { return wavenumber * waist * waist / 2; }
  /// The largest transverse wavenumber that matters.
  double wavenumber_across() const;
  /// These three take a place before its start or after its end as that.
  double width_at(double s) const;
  /// The x and y of its own axis.
  std::array<double, 2> axis_at(double s) const;
  /// How far from the grid's axis its own axis plus `widths` widths lie.
  double reach(double s, double widths) const;
  /// How far ahead of and behind its centre `lengths` lengths lie, with the tilt of its front.
  double extent(double lengths) const;
};

/// Its axis in plasma units.
kernels::PulseAxis axis_of(const Pulse& pulse, const state::Units& units);

/// The solution of 2ik ∂s u + Δ⊥u = 0 that is the pulse's tilted spot at the focus, `past`
/// after it. It is taken on the grid's nodes, or in a volume on the `edges` along axis 0 or 1, and
/// is zero on the walls.
std::vector<std::complex<double>> gaussian_beam(const Pulse& pulse, double k, double past,
                                                const state::Problem& problem, int edges = -1);

/// How far from its centre the pulse reaches along ξ at s, if it ends after so many lengths and
/// widths. Away from the focus the front is curved, and a tilted pulse's has fallen behind.
double half_span_of(const Pulse& pulse, double s, double support);

/// Refuse a pulse that is too short or too strongly chirped, and one that the window cuts.
void check_shape(const Pulse& pulse, input::Config& config);
void check_clearance(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config);

} // namespace aqwake::setup
