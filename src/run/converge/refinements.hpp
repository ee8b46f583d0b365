#pragma once

#include "setup/setup.hpp"

#include <aqwake/converge.hpp>

namespace aqwake::run {

struct PlannedRun {
  Refinement refinement;
  Deck deck;
};

/// `deck` with the same steps, but writing little more than the tables that a study compares.
Deck base_deck(Deck deck, const setup::Setup& setup);

/// Each refinement starts from all choices of `setup`, so that it changes nothing else.
std::vector<PlannedRun> plan_refinements(const setup::Setup& setup);

} // namespace aqwake::run
