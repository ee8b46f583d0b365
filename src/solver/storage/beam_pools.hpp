#pragma once

#include "kernels/core/workspace.hpp"
#include "solver/pipeline/slab.hpp"

#include <vector>

namespace aqwake::solver {

using Particles = std::vector<state::BeamParticle>;

/// The host's side of the particle pool: what enters a slab, what is in it and what leaves.
/// Beams are numbered here as in the workspace, without the rigid ones.
class BeamPools {
public:
  /// Adds the beams' arrays to the workspace and loads the problem's particles.
  BeamPools(kernels::Workspace& workspace, const state::Problem& problem, const Slab& slab);

  std::size_t size() const { return beams_.size(); }
  /// A beam's place among Problem::beams.
  std::size_t problem_index(std::size_t beam) const { return beams_[beam].problem_index; }

  /// Replaces a beam by `particles`, those of all slabs. Only the trapped beam can grow.
  void load(std::size_t beam, const Particles& particles);
  /// This slab's particles, while no lane is under way.
  Particles resident(std::size_t beam) const;

  /// Starts a lane's sweep with the particles that slipped in from the slab ahead, if there is one.
  void admit(int lane, const std::vector<Particles>& arrivals,
             const std::vector<kernels::Cursor>& active);
  /// Moves the electrons that a lane has just trapped into the pool. `active` are all lanes under
  /// way, the earliest step first.
  void adopt(const kernels::Cursor& cursor, const std::vector<kernels::Cursor>& active);
  /// Those that a lane carried out of its last block.
  std::vector<Particles> leavers(int lane) const;
  /// Those of a lane's last block as they stood at its step, which must show particles.
  std::vector<Particles> shown(int lane, int step) const;

private:
  /// A beam has a stretch of the pool with room for all of its particles. Those of slabs ahead
  /// would lie before `front`, and take that room when they arrive.
  struct Stretch {
    std::size_t problem_index;
    int begin, front;
  };

  bool grows(std::size_t beam) const { return all_.physics.trapping && beam + 1 == size(); }
  /// The trapped beam is the pool's last, so only its own particles move to make room.
  void reserve(std::size_t end);
  void insert_trapped(int position, int block, const Particles& particles,
                      const std::vector<kernels::Cursor>& ahead);

  kernels::Workspace& all_;
  const state::Problem& problem_;
  Slab slab_;
  std::vector<Stretch> beams_;
};

/// A beam's constants as the kernels need them.
kernels::MovingBeam describe_beam(const state::Beam& beam);

} // namespace aqwake::solver
