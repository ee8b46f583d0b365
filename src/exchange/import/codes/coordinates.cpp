#include "coordinates.hpp"

#include <algorithm>

namespace aqwake::io {
using constants::speed_of_light;

void set_arrival_times(BeamData& beam, std::vector<double> times, double z) {
  const double first = times.empty() ? 0 : times.front();
  for (double& time : times)
    time = speed_of_light * (first - time);
  beam.z = std::move(times);
  beam.z_offset = z - speed_of_light * first;
  beam.co_moving = true;
}

void set_canonical_momenta(BeamData& beam, double reference, const std::vector<double>& px,
                           const std::vector<double>& py, const std::vector<double>& energy) {
  const double beta = reference / std::hypot(1, reference);
  for (std::size_t i = 0; i < beam.size(); ++i) {
    const double p0 = reference * beam.mass[i] * speed_of_light;
    const double square = 1 + energy[i] * (2 / beta + energy[i]); // (p/p₀)²
    beam.px.push_back(p0 * px[i]);
    beam.py.push_back(p0 * py[i]);
    beam.pz.push_back(p0 * std::sqrt(square - px[i] * px[i] - py[i] * py[i]));
  }
}

void doubt_zero_charge(BeamData& beam) {
  beam.charge_unknown = std::all_of(beam.weighting.begin(), beam.weighting.end(),
                                    [](double weight) { return weight == 0; });
  if (beam.charge_unknown)
    beam.weighting.assign(beam.size(), 1);
}

std::vector<std::uint64_t> whole_ids(const std::vector<double>& values) {
  std::vector<std::uint64_t> ids;
  for (const double value : values) {
    if (!(value >= 0 && value <= 0x1p53 && value == std::floor(value)))
      return {};
    ids.push_back(static_cast<std::uint64_t>(value));
  }
  return ids;
}

} // namespace aqwake::io
