#pragma once

#include "input/deck/config.hpp"

/// What a table needs beyond the ranges of its keys. Each function fills in the defaults that
/// depend on other keys, reads the profile tables, and refuses or warns.
namespace aqwake::input {

/// Also settles the end of the run, which by default is the end of the density profile.
/// Rounds the jets in a cell of a volume to a square, with a warning if that changes them.
void make_square(int& per_cell, const std::string& key, Config& config);

void complete_plasma(Config& config);
void complete_beam(BeamConfig& beam, Config& config);
void complete_laser(LaserConfig& laser, Config& config);
/// The grid, the steps and the outputs.
void complete_run(Config& config);

} // namespace aqwake::input
