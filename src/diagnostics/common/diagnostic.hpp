#pragma once

#include "input/deck/config.hpp"
#include "io/hdf5/checkpoint_file.hpp"
#include "solver/observer.hpp"

#include <filesystem>
#include <vector>

namespace aqwake::diagnostics {

/// What a diagnostic is built from. It may keep references to `problem` and `config`.
struct Context {
  const state::Problem& problem;
  const input::Config& config;
  std::filesystem::path folder;
  /// The checkpoint that the run continues from, if any, and the first step still to run.
  const io::CheckpointReader* resume = nullptr;
  int first_step = 0;
  /// Those that the set-up has about the deck: the cause and the words.
  std::vector<std::array<std::string, 2>> doubts = {};
};

/// Excerpt::output of the probes, of the overview's cross-section and maps, and of the first mesh
/// component that has values.
inline constexpr int probe_output = 0, section_output = 1, picture_output = 2,
                     first_mesh_output = 3;

/// An observer that makes one output and can be stopped and resumed between steps.
class Diagnostic : public solver::Observer {
public:
  /// All particles of a beam, rigid or not, in the order of loading. Called before `step_done` on
  /// steps with `show_particles`, for the beams that have started.
  virtual void whole_beam(const state::Step& /*step*/, std::size_t /*beam*/,
                          const std::vector<state::BeamParticle>& /*particles*/) {}
  /// Stores what the constructor needs to continue from here.
  virtual void save(io::CheckpointWriter& /*checkpoint*/) {}
  /// Brings the output up to date when the run ends, stops or fails.
  virtual void finish() {}
};

} // namespace aqwake::diagnostics
