#include "beam_source.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {

double PlaneOutline::sigma_after(double distance) const {
  const double square =
      sigma * sigma + 2 * correlation * distance + std::pow(divergence * distance, 2);
  return std::sqrt(std::max(square, 0.0));
}

std::string BeamSource::key(const std::string& name_in_table) const {
  return "beam." + config.name + (name_in_table.empty() ? "" : "." + name_in_table);
}

double BeamSource::betatron_wavenumber(double density, Geometry geometry) const {
  // The field of a column of ions is half that of a slab, and x″ = force/(p v).
  const double gradient = 1.0 / dimensions(geometry);
  return constants::plasma_wavenumber(density) *
         std::sqrt(gradient * std::abs(charge) / (mass * (gamma - 1 / gamma)));
}

double BeamSource::reach(Geometry geometry, double sigmas, double distance) const {
  const double drift = moves() ? distance : 0;
  const auto centroid = [&](const PlaneOutline& p) {
    return std::abs(p.offset + p.angle * drift) +
           std::abs(p.tilt) * std::max(head - centre, centre - tail);
  };
  const double wide =
      uniform_in_y(geometry)
          ? centroid(plane[0]) + sigmas * plane[0].sigma_after(drift)
          : std::hypot(centroid(plane[0]), centroid(plane[1])) +
                sigmas * std::max(plane[0].sigma_after(drift), plane[1].sigma_after(drift));
  return config.r_max && drift == 0 ? std::min(wide, *config.r_max) : wide;
}

double BeamSource::narrowest(Geometry geometry) const {
  return uniform_in_y(geometry) ? plane[0].sigma : std::min(plane[0].sigma, plane[1].sigma);
}

} // namespace aqwake::setup
