#pragma once

#include "kernels/jets/push_jets.hpp"

/// The kernels' stages as one CPU thread runs them. Each is flattened where it is defined, since a
/// loop is vectorised only if nothing in it is left a call.
namespace aqwake::solver::solo {

/// Of one part of a lane's jets.
using Push = void (*)(const kernels::Lane& lane, int part, kernels::PushMode mode);
Push push_for(const kernels::Physics& physics);

void open_block(const kernels::Lane& lane);
void push_beams(const kernels::Lane& lane);
void assemble_envelopes(const kernels::Lane& lane);
void open_layer(const kernels::Lane& lane);
void assemble_layer(const kernels::Lane& lane, bool last_pass);
void finish_layer(const kernels::Lane& lane, bool last_pass);
void close_layer(const kernels::Lane& lane);

} // namespace aqwake::solver::solo
