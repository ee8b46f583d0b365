#pragma once

#include "io/plot/figure.hpp"
#include "state/problem.hpp"

namespace aqwake::diagnostics {

/// A map in x and y of values on a volume's nodes, times `scale`, to `half_width` about its centre.
io::ImagePanel cross_section_panel(const state::Problem& problem,
                                   const std::vector<float>& on_nodes, double half_width,
                                   double scale);

} // namespace aqwake::diagnostics
