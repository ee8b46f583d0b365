#pragma once

#include "input/deck/config.hpp"
#include "physics/mobile_ions/config.hpp"

namespace aqwake::physics::ionisation {

/// In the `values` of a table [gas.NAME]. The one in PlasmaConfig::modules has the keys
/// plasma.gas*.
struct GasConfig {
  std::string element;
  input::DensityKeys profile; ///< this or the next
  std::optional<double> fraction;
  int level = 0;
  std::optional<mobile_ions::Motion> ions;
  std::optional<double> mass;

  // Once the deck is checked.
  int protons = 0;
  std::string table, prefix; ///< as in input::Admixture

  bool moves() const { return ions == mobile_ions::Motion::mobile; }
  /// The dotted name of one of its keys, and of the gas itself.
  std::string key(const std::string& name) const { return table + "." + prefix + name; }
  std::string key() const { return prefix.empty() ? table : table + ".gas"; }
};

/// All gases of a checked deck, in the order of their admixtures.
std::vector<GasConfig> gases_of(const input::Config& config);

} // namespace aqwake::physics::ionisation
