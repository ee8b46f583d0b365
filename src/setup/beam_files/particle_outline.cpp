#include "file_beam.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

using state::BeamParticle;

/// Weighted means over the particles that move forward.
class Average {
public:
  explicit Average(const std::vector<BeamParticle>& particles) : particles_(particles) {
    for (const BeamParticle& p : particles) {
      total_ += p.pz > 0 ? p.weight : 0;
    }
  }
  double total() const { return total_; }

  template <class Value>
  double operator()(Value value) const {
    double sum = 0;
    for (const BeamParticle& p : particles_) {
      sum += p.pz > 0 ? p.weight * value(p) : 0;
    }
    return sum / total_;
  }
  template <class A, class B>
  double covariance(A a, B b) const {
    const double mean_a = (*this)(a);
    const double mean_b = (*this)(b);
    return (*this)([&](const BeamParticle& p) { return (a(p) - mean_a) * (b(p) - mean_b); });
  }

private:
  const std::vector<BeamParticle>& particles_;
  double total_ = 0;
};

PlaneOutline outline_plane(const Average& mean, double BeamParticle::*x, double BeamParticle::*px) {
  const double pz = mean([](const BeamParticle& p) { return p.pz; });
  const auto position = [=](const BeamParticle& p) { return p.*x; };
  const auto slope = [=](const BeamParticle& p) { return p.*px / pz; };
  PlaneOutline plane;
  plane.offset = mean(position);
  plane.angle = mean(slope);
  plane.sigma = std::sqrt(mean.covariance(position, position));
  plane.divergence = std::sqrt(mean.covariance(slope, slope));
  plane.correlation = mean.covariance(position, slope);
  return plane;
}

double peak_current(const BeamSource& source) {
  constexpr int bins = 48;
  const double width = (source.head - source.tail) / bins;
  if (!(width > 0)) {
    return 0;
  }
  std::array<double, bins> weight{};
  for (const BeamParticle& p : source.particles) {
    const double bin = (source.head + p.zeta) / width;
    if (bin >= 0 && bin < bins) {
      weight[static_cast<int>(bin)] += p.weight;
    }
  }
  return *std::max_element(weight.begin(), weight.end()) * std::abs(source.charge) *
         constants::elementary_charge * constants::speed_of_light / width;
}

/// Whether the mean sideways motion stands out from the sampling noise.
bool swirls(const BeamSource& source, const Average& mean, Geometry geometry) {
  const auto sideways = [=](const BeamParticle& p) {
    return uniform_in_y(geometry) ? p.py : p.x * p.py - p.y * p.px;
  };
  const double noise = std::max(0.1, 5 / std::sqrt(static_cast<double>(source.particles.size())));
  return std::abs(mean(sideways)) > noise * std::sqrt(mean.covariance(sideways, sideways));
}

} // namespace

void outline_particles(BeamSource& source, Geometry geometry) {
  const Average mean(source.particles);
  if (!(mean.total() > 0)) {
    return;
  }
  const auto xi = [](const BeamParticle& p) { return -p.zeta; };
  source.centre = mean(xi);
  source.sigma_xi = std::sqrt(mean.covariance(xi, xi));
  // The mean of k_β², which a few very slow particles do not rule.
  source.gamma = 1 / mean([](const BeamParticle& p) { return 1 / p.gamma; });
  source.plane = {outline_plane(mean, &BeamParticle::x, &BeamParticle::px),
                  outline_plane(mean, &BeamParticle::y, &BeamParticle::py)};

  const auto [first, last] =
      std::minmax_element(source.particles.begin(), source.particles.end(),
                          [](const auto& a, const auto& b) { return a.zeta < b.zeta; });
  source.head = std::min(-first->zeta, source.centre + 8 * source.sigma_xi);
  source.tail = std::max(-last->zeta, source.centre - 8 * source.sigma_xi);
  source.head = std::min(source.head, source.config.xi_max.value_or(source.head));
  source.tail = std::max(source.tail, source.config.xi_min.value_or(source.tail));
  source.peak_current = peak_current(source);
  source.swirls = source.config.rotation != 0 || (source.moves() && swirls(source, mean, geometry));
}

} // namespace aqwake::setup
