#pragma once

#include "input/deck/config.hpp"

namespace aqwake::physics::ionisation {

enum class Element { H, He, Li, N, Ar };

/// In PlasmaConfig::modules.
struct GasConfig {
  std::optional<Element> element;
  input::Profile density; ///< this or the next, if there is a gas
  std::optional<double> fraction;
  int level = 0;
};

/// The key of the gas's Admixture.
inline constexpr const char* gas_key = "gas_density";

} // namespace aqwake::physics::ionisation
