#pragma once

#include "input/deck/config.hpp"

namespace aqwake::input {

struct ProfileFault {
  std::size_t index; ///< of the point, as written
  std::string cause;
};

/// Checks that the positions rise. If `may_fall`, a profile written wholly backwards is turned
/// round, as a current from head to tail is.
std::optional<ProfileFault> sort_profile(Profile& profile, bool may_fall);

/// Two points at one position make a jump. Warns of any between them, which have no effect.
void warn_of_hidden_points(const Profile& profile, const std::string& key, Config& config);

enum class ProfileKind { density, radial, current };

/// Reads a table of positions and values. Errors and warnings go under `key`.
Profile read_profile(const std::filesystem::path& file, ProfileKind kind, const std::string& key,
                     Config& config, std::optional<double> reference_density);

/// The same without the positions, which may need the reference density that is being sought.
double largest_density_in(const std::filesystem::path& file, const std::string& key,
                          const Config& config);

} // namespace aqwake::input
