#pragma once

#include <algorithm>

namespace aqwake::solver {

/// A team meets twice a layer. Where other programs want the cores, each meeting costs a time
/// slice, so threads then work alone for a while, and for longer after each further failure.
class TeamTrial {
public:
  bool allows_teams() { return pause_ == 0 || --pause_ == 0; }

  void judge(double waited, double seconds) {
    constexpr double slow_block = 5e-3;
    constexpr int longest_pause = 4096;
    const bool failed = waited > slow_block && waited > seconds / 2;
    pause_ = failed ? next_pause_ : 0;
    next_pause_ = failed ? std::min(8 * next_pause_, longest_pause) : first_pause;
  }

private:
  static constexpr int first_pause = 8; // blocks
  int pause_ = 0, next_pause_ = first_pause;
};

} // namespace aqwake::solver
