#include "widths.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// The second moments of one plane, and the centroid.
struct Moments {
  double xx, xp, pp;
  double x, p;

  /// Through a length in which x″ = −k²x.
  void advance(double k, double length) {
    const double c = std::cos(k * length), s = k > 0 ? std::sin(k * length) / k : length;
    const double t = -k * k * s;
    *this = {c * c * xx + 2 * c * s * xp + s * s * pp,
             c * t * xx + (c * c + s * t) * xp + s * c * pp,
             t * t * xx + 2 * t * c * xp + c * c * pp, c * x + s * p, t * x + c * p};
  }
};

/// `focusing(s, rms size)` is k. The reach counts only where `matters(s)`.
template <class Focusing, class Matters = bool (*)(double)>
double follow(
    Moments moments, double from, double to, double sigmas, const Focusing& focusing,
    const Matters& matters = [](double) { return true; }) {
  constexpr int pieces = 4096;
  const double ds = std::max(to - from, 0.0) / pieces;
  double reach = 0;
  for (int i = 0; i < pieces; ++i) {
    moments.advance(focusing(from + (i + 0.5) * ds, std::sqrt(std::max(moments.xx, 0.0))), ds);
    if (matters(from + (i + 0.5) * ds)) {
      reach = std::max(reach, std::abs(moments.x) + sigmas * std::sqrt(std::max(moments.xx, 0.0)));
    }
  }
  return reach;
}

} // namespace

// It is followed up to the first field that is not the plasma's. What that makes of it depends on
// the energy that it has gained, so only the run can tell.
double widest_reach(const BeamSource& beam, const input::Config& config, const Scene& scene,
                    double sigmas) {
  const Geometry geometry = config.model.geometry;
  const double from = beam.outline_position();
  const std::vector<double>& fields = scene.optics.starts;
  const auto next = std::lower_bound(fields.begin(), fields.end(), from);
  const double to = beam.end(next == fields.end() ? config.propagation.end : *next);
  double reach = beam.reach(geometry, sigmas);
  for (int i = 0; beam.moves() && i < dimensions(geometry); ++i) {
    const PlaneOutline& plane = beam.plane[i];
    const Moments start{std::pow(plane.sigma, 2), plane.correlation, std::pow(plane.divergence, 2),
                        plane.offset, plane.angle};
    const auto focusing = [&](double s, double /*sigma*/) {
      return beam.betatron_wavenumber(scene.plasma.along(s), geometry);
    };
    const auto walled = [&](double s) { return scene.drift_at(s) == nullptr; };
    reach = std::max(reach, follow(start, from, to, sigmas, focusing, walled));
  }
  return reach;
}

// The intensity's rms size is half the width w. A density that rises by Δn over w bends rays with
// k = Δk_p/(k₀w).
double widest_reach(const Pulse& pulse, const input::Config& config, const PlasmaSurvey& plasma,
                    double widths) {
  const input::PropagationConfig& run = config.propagation;
  const double free = std::max(pulse.reach(run.start, widths), pulse.reach(run.end, widths));
  if (plasma.density().transversely_uniform()) {
    return free;
  }
  const double past = pulse.start - pulse.focus,
               spread = std::pow(pulse.wavenumber * pulse.waist, -2);
  const Moments start{std::pow(pulse.width_at(run.start) / 2, 2), spread * past, spread,
                      pulse.config.x + pulse.config.angle * past, pulse.config.angle};
  return std::min(
      free, follow(start, pulse.start, pulse.end, 2 * widths, [&](double s, double sigma) {
        const double rise = std::max(plasma.density()(s, 2 * sigma) - plasma.density()(s, 0), 0.0);
        return constants::plasma_wavenumber(rise) / (pulse.wavenumber * 2 * sigma);
      }));
}

} // namespace aqwake::setup
