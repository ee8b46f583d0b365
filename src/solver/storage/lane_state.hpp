#pragma once

#include "message.hpp"
#include "slab_data.hpp"

#include <vector>

/// How a lane comes by its state, and how it hands it on.
namespace aqwake::solver {

/// Puts lanes at the window's front, with the jets of an undisturbed plasma.
class LaneStarter {
public:
  virtual ~LaneStarter() = default;

  /// All that the lane carries along ξ is zero.
  virtual void start(int lane, const state::Step& step) = 0;
  /// In whichever slab the block lies.
  virtual void before_block(const kernels::Cursor& /*cursor*/) {}
};

std::unique_ptr<LaneStarter> make_line_starter(const SlabData& data);
std::unique_ptr<LaneStarter> make_volume_starter(const SlabData& data);

/// Zeroes all that a lane carries along ξ.
void clear_lane(const Storage& storage, int lane);

/// A profile at any z that a tilted step reaches. Ahead of the run it is as at its start. Beyond
/// the end it keeps its slope for a while, since a corner there would spoil the last plane.
void sample(const state::Problem& problem, const state::DensityProfile& profile, double z,
            const std::vector<double>& x, std::vector<double>& density);

/// A profile at the one position x, in each layer of a tilted step.
std::vector<double> profile_along(const state::Problem& problem,
                                  const state::DensityProfile& profile, double x,
                                  const state::Step& step);

/// All that the slab behind needs to go on with the lane's sweep, but for beam particles.
void pack_lane(const Storage& storage, int lane, Message& message);
void unpack_lane(const Storage& storage, int lane, MessageReader& reader);

} // namespace aqwake::solver
