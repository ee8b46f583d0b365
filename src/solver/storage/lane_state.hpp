#pragma once

#include "message.hpp"
#include "storage.hpp"

#include <vector>

/// How a lane comes by its state, and how it hands it on.
namespace aqwake::solver {

/// Puts lanes at the window's front: no fields, and the jets of an undisturbed plasma.
class LaneStarter {
public:
  LaneStarter(const state::Problem& problem, const JetOrder& order);

  void start(const Storage& storage, int lane, const state::Step& step);

private:
  /// Sets the weights of a family's jets, and returns its density on the nodes, present or in
  /// reserve.
  std::vector<double> weigh_jets(std::size_t index, double s);
  /// Finds the x nearest to the axis at which there is a good part of the plasma.
  void choose_probe();
  /// The density at that x in each layer of a tilted step.
  std::vector<double> profile_along(const state::Step& step);

  const state::Problem& problem_;
  const JetOrder& order_;
  std::vector<kernels::JetReal> jets_host_;
  std::vector<double> density_, probe_;
};

/// A profile at any z that a tilted step reaches. Ahead of the run it is as at its start. Beyond
/// the end it keeps its slope for a while, since a corner there would spoil the last plane.
void sample(const state::Problem& problem, const state::DensityProfile& profile, double z,
            const std::vector<double>& x, std::vector<double>& density);

/// All that the slab behind needs to go on with the lane's sweep, but for beam particles.
void pack_lane(const Storage& storage, int lane, Message& message);
void unpack_lane(const Storage& storage, int lane, MessageReader& reader);

} // namespace aqwake::solver
