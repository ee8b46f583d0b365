#include "generated_beam.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace aqwake::setup {
namespace {

/// Appends `count` particles that share the charge between two values of ξ equally, each pair at
/// the median of its share.
void add_strata(std::vector<QuietPair>& pairs, const CurrentProfile& current, double tail,
                double head, std::int64_t count) {
  const double ahead = current.charge_behind(head);
  const double each = (ahead - current.charge_behind(tail)) / static_cast<double>(count);
  for (std::int64_t done = 0; done < count;) {
    QuietPair pair;
    pair.lone = count % 2 == 1 && done == count / 4 * 2;
    const int members = pair.lone ? 1 : 2;
    pair.weight = members * each;
    const double median = ahead - each * (static_cast<double>(done) + 0.5 * members);
    pair.position = std::clamp(current.xi_at(median), tail, head);
    pairs.push_back(pair);
    done += members;
  }
}

/// The lower Cholesky factor of a plane's second moments, from unit normals to x and x′.
struct PlaneMap {
  explicit PlaneMap(const PlaneOutline& outline)
      : plane(outline), along(outline.sigma > 0 ? outline.correlation / outline.sigma : 0),
        across(std::sqrt(std::max(outline.divergence * outline.divergence - along * along, 0.0))) {}

  double position(double g, double from_centre) const {
    return plane.offset + plane.tilt * from_centre + plane.sigma * g;
  }
  double slope(double g, double h) const { return along * g + across * h; }

  PlaneOutline plane;
  double along, across;
};

} // namespace

std::vector<QuietPair> stratify(const BeamSource& source, double tail, double head) {
  std::vector<QuietPair> pairs;
  pairs.reserve(source.config.particles / 2 + 1);
  add_strata(pairs, *source.current, tail, head, source.config.particles);
  return pairs;
}

std::vector<QuietPair> stratify_by_layer(const BeamSource& source, double tail, double head,
                                         double dxi) {
  const CurrentProfile& current = *source.current;
  const auto first = std::llround(-head / dxi);
  const auto last = std::llround(-tail / dxi);
  const std::int64_t spare = source.config.particles / 2 - (last - first + 1);
  if (spare < 0) {
    return stratify(source, tail, head);
  }
  const double ahead = current.charge_behind(head);
  const double total = ahead - current.charge_behind(tail);
  std::int64_t spent = 0;
  std::int64_t odd = source.config.particles % 2;
  std::vector<QuietPair> pairs;
  for (auto layer = first; layer <= last; ++layer) {
    const double front = std::clamp((0.5 - static_cast<double>(layer)) * dxi, tail, head);
    const double back = std::clamp((-0.5 - static_cast<double>(layer)) * dxi, tail, head);
    const double passed = layer == last ? 1 : (ahead - current.charge_behind(back)) / total;
    const std::int64_t due = std::llround(passed * static_cast<double>(spare));
    const std::int64_t extra = passed >= 0.5 ? std::exchange(odd, 0) : 0;
    add_strata(pairs, current, back, front, 2 * (1 + due - spent) + extra);
    spent = due;
  }
  return pairs;
}

std::vector<state::BeamParticle>
generate_particles(const BeamSource& source, std::vector<QuietPair> pairs, Geometry geometry) {
  const input::BeamConfig& beam = source.config;
  const bool slab = uniform_in_y(geometry);
  draw_quietly(pairs, *beam.seed, slab ? EvenIn::x : EvenIn::radius);

  const PlaneMap in_x(source.plane[0]);
  const PlaneMap in_y(source.plane[1]);
  const double momentum = std::sqrt(source.gamma * source.gamma - 1);
  const double forward = 1 / std::hypot(1, beam.angle_x, beam.angle_y);
  const double real_charge = std::abs(beam.charge_of_particle());
  std::vector<state::BeamParticle> particles;
  particles.reserve(2 * pairs.size());
  for (const QuietPair& pair : pairs) {
    const double from_centre = pair.position - source.centre;
    state::BeamParticle p;
    p.zeta = -pair.position;
    p.weight = pair.weight / (pair.lone ? 1 : 2) / real_charge;
    p.gamma = source.gamma * (1 + beam.energy_spread * pair.energy + beam.chirp * from_centre);
    const double square = p.gamma > 1 ? p.gamma * p.gamma - 1 : 0;
    const double pz = forward * std::sqrt(square);
    for (const double sign : {1.0, -1.0}) {
      const auto& g = pair.transverse;
      p.x = in_x.position(sign * g[0], from_centre);
      p.y = in_y.position(sign * g[2], from_centre);
      // A slab that rotates is sheared: its y has no centre to turn about.
      p.px = momentum * sign * in_x.slope(g[0], g[1]) +
             pz * (beam.angle_x - (slab ? 0 : beam.rotation * sign * g[2] * in_y.plane.sigma));
      p.py = momentum * sign * in_y.slope(g[2], g[3]) +
             pz * (beam.angle_y + beam.rotation * sign * g[0] * in_x.plane.sigma);
      p.pz = std::sqrt(std::max(square - p.px * p.px - p.py * p.py, 0.0));
      particles.push_back(p);
      if (pair.lone) {
        break;
      }
    }
  }
  return particles;
}

} // namespace aqwake::setup
