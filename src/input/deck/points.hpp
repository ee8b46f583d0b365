#pragma once

#include <vector>

namespace aqwake::input {

/// A corner of a piecewise linear profile. Profiles are sorted by rising position.
struct Point {
  double position = 0;
  double value = 0;
};
using Profile = std::vector<Point>;

} // namespace aqwake::input
