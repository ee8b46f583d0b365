#include "beam_moments.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

void MomentSum::add(const state::BeamParticle& particle) {
  if (particle.weight <= 0)
    return;
  const double earlier = sums_.weight;
  sums_.weight += particle.weight;
  const double share = particle.weight / sums_.weight;
  const double reduced = earlier * share;
  const auto depart = [share](double& mean, double value) {
    const double departure = value - mean;
    mean += share * departure;
    return departure;
  };
  const auto add_plane = [&](solver::BeamMoments::Plane& plane, double x, double p) {
    const double dx = depart(plane.x, x), dp = depart(plane.p, p);
    plane.xx += reduced * dx * dx;
    plane.xp += reduced * dx * dp;
    plane.pp += reduced * dp * dp;
  };
  add_plane(sums_.plane[0], particle.x, particle.px);
  add_plane(sums_.plane[1], particle.y, particle.py);
  const double dzeta = depart(sums_.zeta, particle.zeta);
  const double dgamma = depart(sums_.gamma, particle.gamma);
  sums_.zeta_variance += reduced * dzeta * dzeta;
  sums_.gamma_variance += reduced * dgamma * dgamma;
}

solver::BeamMoments MomentSum::moments() const {
  solver::BeamMoments result = sums_;
  if (result.weight == 0)
    return result;
  for (auto& plane : result.plane) {
    plane.xx /= result.weight;
    plane.xp /= result.weight;
    plane.pp /= result.weight;
  }
  result.zeta_variance /= result.weight;
  result.gamma_variance /= result.weight;
  return result;
}

bool is_measured(const state::Grid& grid, const state::Step& plane,
                 const state::BeamParticle& particle) {
  if (plane.in_drift)
    return true;
  if (is_volume(grid.geometry()))
    return grid.holds(particle.x, particle.y);
  const double y = uniform_in_y(grid.geometry()) ? 0 : particle.y;
  return particle.x * particle.x + y * y < grid.half_width() * grid.half_width();
}

double rms(double variance) { return std::sqrt(std::max(variance, 0.0)); }

double emittance(const solver::BeamMoments::Plane& plane) {
  // What round-off leaves of a line in phase space would give α and β at random.
  const double squared = plane.xx * plane.pp - plane.xp * plane.xp;
  return squared > 1e-10 * plane.xx * plane.pp ? rms(squared) : 0;
}

std::vector<std::string> moment_columns() {
  return {"charge_pC",  "energy_MeV",     "energy_spread", "total_energy_J", "x_um",
          "sigma_x_um", "emittance_x_um", "alpha_x",       "beta_x_um",      "y_um",
          "sigma_y_um", "emittance_y_um", "alpha_y",       "beta_y_um"};
}

void append_moments(const solver::BeamMoments& moments, const BeamUnits& units,
                    std::vector<double>& row) {
  const auto ratio = [](double above, double below) { return below > 0 ? above / below : 0; };
  row.insert(row.end(), {units.pico_coulomb(moments.weight), units.mev(moments.gamma),
                         ratio(rms(moments.gamma_variance), moments.gamma),
                         units.total_joule(moments.weight * moments.gamma)});
  const double momentum = rms(moments.gamma * moments.gamma - 1);
  for (const auto& plane : moments.plane) {
    const double area = emittance(plane);
    row.insert(row.end(), {units.um(plane.x), units.um(rms(plane.xx)), units.um(area),
                           ratio(-plane.xp, area), units.um(ratio(plane.xx * momentum, area))});
  }
}

} // namespace aqwake::diagnostics
