#pragma once

namespace aqwake::kernels::ionisation {

struct Settings {
  int levels = 0;         ///< of all gases, one gas after the other
  double least_field = 1; ///< the smallest GasLevel::field

  /// On a line, the gases that stay in place lie on the nodes. Their levels come first.
  int node_gases = 0, node_levels = 0;
  double jets = 0; ///< that these feed

  /// Any other gas lies at sites.
  double sites = 0;
  int site_levels = 0; ///< the most that one of them has
  bool moves = false;  ///< whether the ions of any do
};

/// The tunnelling rate out of one level in a static field E: rate·(field/E)^power·exp(−field/E).
struct GasLevel {
  double rate = 0, field = 1, power = 0;
  int gas = 0;
};

/// A jet that a level of the gas feeds, while its ionised share goes from turn/turns to the next.
/// A cell's jets take turns so that electrons that are freed far apart in time stay apart.
struct GasJet {
  int place = 0, level = 0;
  int node = 0; ///< the one below its start
  double past_node = 0;
  double x = 0, volume = 0;
  double turn = 0, turns = 1;
};

/// The atoms of a gas that start at one place. Each of their levels feeds a jet of electrons, and
/// if they move, each of their charges is a jet of ions. Neighbouring sites take turns.
struct Site {
  int first_level = 0, levels = 0;
  int charge = 0; ///< at the start
  int home = 0;   ///< the place of one of its jets
  int turn = 0, turns = 1;
  double x = 0; ///< on a line

  /// How much of this site has lost an electron that this share of its neighbourhood has lost.
  constexpr double own_part(double share) const {
    const double part = share * turns - turn;
    return part > 0 ? (part < 1 ? part : 1) : 0;
  }
};

} // namespace aqwake::kernels::ionisation
