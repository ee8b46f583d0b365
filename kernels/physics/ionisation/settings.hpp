#pragma once

namespace aqwake::kernels::ionisation {

struct Settings {
  int levels = 0;
  double jets = 0;  ///< that the gas feeds
  double sites = 0; ///< those of its first level
};

/// The tunnelling rate out of one level in a static field E: rate·(field/E)^power·exp(−field/E).
struct GasLevel {
  double rate = 0, field = 1, power = 0;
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

} // namespace aqwake::kernels::ionisation
