#pragma once

#include "figure.hpp"

#include <limits>
#include <string>
#include <vector>

namespace aqwake::io {

/// The least and the greatest of the finite values seen.
struct Range {
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();

  void include(double value);
  bool empty() const { return min > max; }
};

struct Tick {
  double value = 0;
  std::string label;
};

/// An axis with its ends and ticks chosen. Its ends differ, and may fall.
struct Scale {
  double from = 0, to = 1;
  std::vector<Tick> ticks;
  std::string note; ///< the factor and the offset that the labels leave out, if any
  std::string label;

  double fraction(double value) const { return (value - from) / (to - from); }
};

/// Ends that follow the data lie `margin` of its span beyond it. Ticks are about `pixels_apart`.
Scale make_scale(const Axis& axis, Range data, double margin, double pixels, double pixels_apart);

} // namespace aqwake::io
