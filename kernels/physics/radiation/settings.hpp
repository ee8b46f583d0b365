#pragma once

namespace aqwake::kernels::radiation {

/// A spectrum is kept as the energy radiated at each critical frequency ω_c. Bin k lies at
/// ln(ω_c/ω_p) = (k − `bin_of_plasma_frequency`)/`bins_per_e_fold`.
inline constexpr int spectrum_bins = 768, bin_of_plasma_frequency = 160, bins_per_e_fold = 20;

/// Its presence turns the module on.
struct Settings {
  bool spectra = false;
};

/// A beam radiates dγ/ds = −strength·γ²·F², with F the transverse force on a unit charge.
struct Radiator {
  double strength = 0;
  bool reacts = false, has_spectrum = false;
  double until = 0; ///< the z at which its spectrum is complete
};

} // namespace aqwake::kernels::radiation
