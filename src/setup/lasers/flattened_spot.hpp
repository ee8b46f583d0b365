#pragma once

#include <complex>
#include <vector>

namespace aqwake::setup {

/// The flattened Gaussian beam of Santarsiero et al., J. Mod. Opt. 44, 633 (1997): a sum of
/// Laguerre–Gauss modes that is flat far from its focus, and has rings there. Its peak is one.
class FlattenedSpot {
public:
  /// A slab has the cut y = 0 of the round spot at the focus, and diffracts in x alone.
  FlattenedSpot(int order, double waist, bool slab);

  /// The solution of 2ik ∂s u + Δ⊥u = 0, `past` after the focus and at r from its axis.
  std::complex<double> operator()(double k, double past, double r) const;

  /// The waist of the Gaussian that falls to 0.2% where the last ring does.
  double width_of_rings() const;

private:
  std::vector<double> weights_; ///< of the modes L_n^α(2r²/w²)·exp(−r²/w²)
  double alpha_;
  double mode_waist_;
};

} // namespace aqwake::setup
