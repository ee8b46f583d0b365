#include "generated_beam.hpp"

#include "setup/common/quiet_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace aqwake::setup {
namespace {

/// `count` particles that share the charge between two values of ξ equally, each pair at the median
/// of its share.
struct Strata {
  const CurrentProfile& current;
  double tail, head;
  std::int64_t count;

  std::int64_t pairs() const { return (count + 1) / 2; }

  /// Appends the pairs [first, end).
  void add_to(std::vector<QuietPair>& all, std::int64_t first, std::int64_t end) const {
    const double ahead = current.charge_behind(head);
    const double each = (ahead - current.charge_behind(tail)) / static_cast<double>(count);
    const std::int64_t lone = count % 2 == 1 ? count / 4 : pairs();
    for (std::int64_t k = first; k < end; ++k) {
      QuietPair& pair = all.emplace_back();
      pair.lone = k == lone;
      const int members = pair.lone ? 1 : 2;
      const std::int64_t done = 2 * k - (k > lone ? 1 : 0);
      pair.weight = members * each;
      const double median = ahead - each * (static_cast<double>(done) + 0.5 * members);
      pair.position = std::clamp(current.xi_at(median), tail, head);
    }
  }
};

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

/// A pair or more in each layer; none if there are too few for that.
std::vector<QuietPair> stratify_by_layer(const BeamSource& source, double tail, double head,
                                         double dxi) {
  const CurrentProfile& current = *source.current;
  const auto first = std::llround(-head / dxi);
  const auto last = std::llround(-tail / dxi);
  const std::int64_t spare = source.config.particles / 2 - (last - first + 1);
  if (spare < 0) {
    return {};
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
    const Strata strata{current, back, front, 2 * (1 + due - spent) + extra};
    strata.add_to(pairs, 0, strata.pairs());
    spent = due;
  }
  return pairs;
}

/// The pairs' weights are charges.
ParticleBatch particles_of(const BeamSource& source, std::vector<QuietPair> pairs,
                           std::size_t first_place, Geometry geometry) {
  const input::BeamConfig& beam = source.config;
  const bool slab = uniform_in_y(geometry);
  draw_quietly(pairs, *beam.seed, slab ? EvenIn::x : EvenIn::radius, first_place);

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

} // namespace

void generate_particles(const BeamSource& source, double tail, double head, double dxi,
                        Geometry geometry, const std::function<void(const ParticleBatch&)>& use) {
  if (source.config.rigid) {
    if (auto pairs = stratify_by_layer(source, tail, head, dxi); !pairs.empty()) {
      use(particles_of(source, std::move(pairs), 0, geometry));
      return;
    }
  }
  // The last batch takes the remainder, so that the draw is that of the beam in one piece.
  constexpr std::int64_t batch = 16 * quiet_slice_pairs;
  const Strata strata{*source.current, tail, head, source.config.particles};
  for (std::int64_t first = 0; first < strata.pairs();) {
    const std::int64_t end = strata.pairs() - first < 2 * batch ? strata.pairs() : first + batch;
    std::vector<QuietPair> pairs;
    strata.add_to(pairs, first, end);
    use(particles_of(source, std::move(pairs), first, geometry));
    first = end;
  }
}

} // namespace aqwake::setup
