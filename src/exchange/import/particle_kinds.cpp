#include "particle_kinds.hpp"

#include "common/constants.hpp"
#include "input/text/text.hpp"

#include <array>
#include <cmath>

namespace aqwake::io {
namespace {

using constants::electron_mass, constants::proton_mass;
constexpr double e = constants::elementary_charge;
constexpr double muon_mass = 1.883531627e-28, deuteron_mass = 3.3435837724e-27; // CODATA 2018

constexpr std::array<ParticleKind, 9> kinds{{{"electron", -e, electron_mass},
                                             {"positron", e, electron_mass},
                                             {"proton", e, proton_mass},
                                             {"antiproton", -e, proton_mass},
                                             {"muon", -e, muon_mass},
                                             {"antimuon", e, muon_mass},
                                             {"deuteron", e, deuteron_mass},
                                             {"H-", -e, proton_mass + 2 * electron_mass},
                                             {"H2+", e, 2 * proton_mass + electron_mass}}};

} // namespace

std::optional<ParticleKind> particle_named(std::string_view name) {
  const std::string wanted = input::replace_all(
      input::replace_all(input::lower_case(name), "anti-", "anti"), "anti_", "anti");
  for (const ParticleKind& kind : kinds)
    if (input::lower_case(kind.name) == wanted)
      return kind;
  return {};
}

std::optional<ParticleKind> particle_with(double charge, double mass, double tolerance) {
  for (const ParticleKind& kind : kinds)
    if (std::abs(charge / kind.charge - 1) < tolerance &&
        std::abs(mass / kind.mass - 1) < tolerance)
      return kind;
  return {};
}

} // namespace aqwake::io
