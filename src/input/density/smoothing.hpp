#pragma once

#include "density_map.hpp"

/// The exact convolution of straight lines between points with a Gaussian of rms length `sigma`.
/// A profile that ends at zero gets a tail there. At any other end it is mirrored, so that neither
/// its integral nor its noise is changed by what lies beyond.
namespace aqwake::input {

/// Whether `sigma` stands out of the rounding of positions from `first` to `last`, as it must.
bool can_smooth(double first, double last, double sigma);

/// The result has four points to a sigma, wherever the profile is not straight.
Profile smoothed(const Profile& profile, double sigma, bool from_axis = false);

/// The nodes stay, and tails add some. A length of zero leaves that direction as it is.
void smooth(DensityMap& map, double sigma_along, double sigma_across);

} // namespace aqwake::input
