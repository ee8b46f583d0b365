#pragma once

#include "problem.hpp"

/// A tilted step s holds the plane z = s − αζ at each layer. So a plane of z is spread over the
/// steps from s = z to z + αL, where L is the window's length.
namespace aqwake::state {

/// αL, with a margin for the particles that lie behind the last layer.
double plane_span(const Problem& problem);

/// Sets the solver's steps for a problem with a tilt. They include its planes, unless those lie
/// very close, stay as short as those until the window's back has passed them, and end when it has
/// passed the last. `theta` is that of the wave equations.
void make_tilted_steps(Problem& problem, double theta);

/// The weight of a tilted step in the value at (z, ζ). That is interpolated along s, at the order
/// of the differences there. The first plane is the first step, ahead of which nothing changes.
double weight_on_plane(const Problem& problem, int step, int plane, double zeta);
/// Bounds the layers in which that is not zero: the first, and the one after the last.
std::array<int, 2> layers_on_plane(const Problem& problem, int step, int plane);

/// How many planes are whole once so many steps are done.
int planes_after(const Problem& problem, int steps);
/// The planes that are not yet whole before a step and that it may add to: the first, and the one
/// after the last.
std::array<int, 2> open_planes(const Problem& problem, int step);

} // namespace aqwake::state
