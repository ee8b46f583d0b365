#pragma once

#include <optional>
#include <string_view>

namespace aqwake::io {

/// A particle that openPMD's SpeciesType extension names.
struct ParticleKind {
  std::string_view name;
  double charge = 0, mass = 0; ///< C, signed; kg
};

std::optional<ParticleKind> particle_named(std::string_view name);
/// The one whose charge and mass are these, to a relative `tolerance`.
std::optional<ParticleKind> particle_with(double charge, double mass, double tolerance = 1e-5);

} // namespace aqwake::io
