#pragma once

#include "physics/ionisation/config.hpp"
#include "setup/scene/plasma_survey.hpp"
#include "state/problem.hpp"

namespace aqwake::physics::ionisation {

/// A gas of the deck, with what set-up has foreseen of it.
struct PlannedGas {
  GasConfig keys;
  std::size_t admixture = 0;
  bool exists = false;
  std::vector<double> radii = {}; ///< within which each level has jets

  bool has_jets() const { return !radii.empty() || (exists && keys.moves() && keys.level > 0); }
};

/// Adds the gases' families of jets, their `Gases` and their `Settings` to a problem that has the
/// plasma's jets. Ions of a gas that move take the place of as much charge of the plasma's.
void load_gases(const std::vector<PlannedGas>& gases, const input::Config& config,
                const setup::PlasmaSurvey& survey, state::Problem& problem);

} // namespace aqwake::physics::ionisation
