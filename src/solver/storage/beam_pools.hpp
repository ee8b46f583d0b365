#pragma once

#include "storage.hpp"

#include <vector>

namespace aqwake::solver {

using Particles = std::vector<state::BeamParticle>;
using Cursors = std::vector<kernels::Cursor>;

/// The host's side of the particle pool: what enters a slab, what is in it and what leaves. It has
/// room for the slab's own particles, and grows as others slip in or are born. Beams are numbered
/// here as in the kernels, without the rigid ones. `active` are always the lanes under way.
class BeamPools {
public:
  /// Loads the problem's particles.
  BeamPools(Storage& storage, const state::Problem& problem, const state::Slab& slab);

  std::size_t size() const { return stretches_.size(); }
  /// A beam's place among Problem::beams.
  std::size_t problem_index(std::size_t beam) const { return stretches_[beam].problem_index; }
  /// The inverse, for a moving beam.
  std::size_t place_of(std::size_t in_problem) const {
    std::size_t beam = 0;
    while (problem_index(beam) != in_problem) {
      ++beam;
    }
    return beam;
  }
  /// `of(beam)` for each, in the order of the kernels.
  template <class Of>
  auto each(const Of& of) const {
    std::vector<decltype(of(problem_.beams.front()))> values;
    for (const Stretch& stretch : stretches_) {
      values.push_back(of(problem_.beams[stretch.problem_index]));
    }
    return values;
  }

  /// Replaces each beam by those of the given particles that lie in this slab.
  void load(const std::vector<const Particles*>& beams);
  /// This slab's particles, while no lane is under way.
  DeviceSpan<state::BeamParticle> resident(std::size_t beam) const;

  /// Starts a lane's sweep with the particles that slipped in from the slab ahead, if there is one.
  void admit(int lane, const std::vector<Particles>& arrivals, const Cursors& active);
  /// Adds particles that were born in the block which a lane has just solved, and have been pushed.
  void adopt(std::size_t beam, Particles born, const kernels::Cursor& cursor,
             const Cursors& active);
  /// Those that a lane carried out of its last block.
  std::vector<Particles> leavers(int lane) const;
  /// Those of a lane's last block as they stood at its step, which must show particles. With
  /// a tilt each is on the plane before its `next_plane`, and may come more than once.
  std::vector<Particles> shown(int lane, int step) const;

private:
  /// A beam's part of the pool is [begin, limit). Its particles start at `front`.
  struct Stretch {
    std::size_t problem_index = 0;
    kernels::StepRange pushed;
    int begin = 0, front = 0, limit = 0;
  };

  void load_planes();
  /// Where a beam's particles end. Behind that lie those that have left.
  int end_of(std::size_t beam, const Cursors& active) const;
  /// Lays the pool out anew, with more free places ahead of one beam and behind it.
  void make_room(std::size_t beam, int ahead, int behind, const Cursors& active);
  /// Adds `shift` to the ends of a beam's blocks from `first_block` on.
  void shift_blocks(std::size_t beam, int first_block, int shift);
  DeviceSpan<kernels::PoolSpan> span_of(int lane, std::size_t beam) const;

  Storage& storage_;
  const kernels::BeamArrays& arrays_;
  const state::Problem& problem_;
  state::Slab slab_;
  std::vector<Stretch> stretches_;
  int snapshots_ = 1;
};

/// A beam's constants as the kernels need them.
kernels::MovingBeam describe_beam(const state::Beam& beam);

} // namespace aqwake::solver
