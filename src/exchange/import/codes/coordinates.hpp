#pragma once

#include "exchange/import/beam_file.hpp"

/// Conversions that the readers of several tracking codes share.
namespace aqwake::io {

/// Sets ξ = z − ct of particles that cross the plane `z` at these times.
void set_arrival_times(BeamData& beam, std::vector<double> times, double z);

/// Sets the momenta from p_x/p₀, p_y/p₀ and (E − E₀)/p₀c, where p₀ is `reference` times mc. The
/// masses must be set.
void set_canonical_momenta(BeamData& beam, double reference, const std::vector<double>& px,
                           const std::vector<double>& py, const std::vector<double>& energy);

/// A beam that was tracked without space charge often has none. It then gets equal weights and
/// `charge_unknown`.
void doubt_zero_charge(BeamData& beam);

/// Empty unless all are whole numbers from 0 to 2⁵³.
std::vector<std::uint64_t> whole_ids(const std::vector<double>& values);

} // namespace aqwake::io
