#pragma once

#include "diagnostics/common/output_units.hpp"
#include "solver/observer.hpp"

#include <string>
#include <vector>

namespace aqwake::diagnostics {

/// Collects moments one particle at a time. Running means keep the digits of a small spread about
/// a large value.
class MomentSum {
public:
  void add(const state::BeamParticle& particle);
  solver::BeamMoments moments() const;

private:
  solver::BeamMoments sums_; ///< the variances not yet divided by the weight
};

/// Whether tables count it: it lies inside the walls, or in a drift.
bool is_measured(const state::Grid& grid, const state::Step& plane,
                 const state::BeamParticle& particle);

/// sqrt(<x²><u²> − <xu>²)
double emittance(const solver::BeamMoments::Plane& plane);
double rms(double variance);

/// The columns that describe a beam or a part of it, but for its place in ξ and its current.
std::vector<std::string> moment_columns();
/// Appends their values to `row`. Those that are not defined, such as β without an emittance, are
/// 0.
void append_moments(const solver::BeamMoments& moments, const BeamUnits& units,
                    std::vector<double>& row);

} // namespace aqwake::diagnostics
