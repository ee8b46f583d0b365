// Ocelot's particles cross one plane. The rows of `rparticles` are x, p_x/p₀, y, p_y/p₀, the delay
// τ = cΔt and ΔE/p₀c, where p₀ belongs to the reference energy `E` in GeV. `q_array` is in C.

#include "coordinates.hpp"
#include "exchange/import/beam_checks.hpp"
#include "npz_beams.hpp"

#include <aqwake/error.hpp>

namespace aqwake::io {

BeamData read_ocelot_beam(const NpzFile& file, const BeamFileOptions& options) {
  const auto scalar = [&](const char* name, std::optional<double> otherwise = {}) {
    if (otherwise && !file.has(name))
      return *otherwise;
    const auto values = file.read(name, 1).values;
    return values.empty() ? std::nan("") : values.front();
  };
  const NumpyArray rows = file.read("rparticles", 6 * options.max_particles);
  BeamData beam;
  beam.weighting = file.read("q_array", options.max_particles).values;
  const std::size_t count = beam.weighting.size();
  if (rows.shape != std::vector<std::size_t>{6, count})
    throw InputError(file.path().string() + ": rparticles is not six rows as long as q_array. " +
                     "Write the file again with Ocelot's save_particle_array.");
  const double gamma = scalar("E") * 1e9 * constants::elementary_charge /
                       (options.mass * std::pow(constants::speed_of_light, 2));
  if (!(gamma > 1))
    throw InputError(file.path().string() + ": the reference energy E, in GeV, is not above the " +
                     "rest energy. Set it in Ocelot, and check the beam's species.");

  const auto row = [&](std::size_t k) {
    const auto first = rows.values.begin() + static_cast<std::ptrdiff_t>(k * count);
    return std::vector<double>(first, first + static_cast<std::ptrdiff_t>(count));
  };
  beam.x = row(0);
  beam.y = row(2);
  beam.z = row(4);
  for (double& z : beam.z)
    z = -z;
  beam.co_moving = true;
  // Our own exports add these arrays, which Ocelot passes by.
  beam.z_offset = scalar("xi_reference", 0);
  beam.depth = scalar("depth", 0);
  const double charge = scalar("particle_charge", options.charge);
  beam.set_particle(charge, options.mass);
  set_canonical_momenta(beam, std::sqrt(gamma * gamma - 1), row(1), row(3), row(5));
  for (double& weight : beam.weighting)
    weight = std::abs(weight / charge);
  doubt_zero_charge(beam);
  finish_beam(file.path(), beam, options.max_particles);
  return beam;
}

} // namespace aqwake::io
