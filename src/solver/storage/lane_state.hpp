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
  const state::Problem& problem_;
  const JetOrder& order_;
  std::vector<kernels::JetReal> jets_host_;
  std::vector<double> density_;
};

/// All that the slab behind needs to go on with the lane's sweep, but for beam particles.
void pack_lane(const Storage& storage, int lane, Message& message);
void unpack_lane(const Storage& storage, int lane, MessageReader& reader);

} // namespace aqwake::solver
