#pragma once

#include <array>
#include <vector>

namespace aqwake::state {

/// Weights on consecutive nodes.
template <std::size_t count>
struct Weights {
  int first = 0;
  std::array<double, count> of{};
};

/// The cubic through the four of the rising `positions` that lie around x.
Weights<4> cubic_at(const std::vector<double>& positions, double x);

/// How cells widen with the distance from a centre. They are `finest` wide within `fine_width`,
/// then grow up to `wake_cell`, and beyond `wake_width` grow on up to `widest`.
struct Grading {
  double centre = 0;
  double finest = 1, fine_width = 0;
  double wake_cell = 1, wake_width = 0, widest = 1;
  double inner_growth = 0, outer_growth = 0; ///< from one cell to the next

  double cell_at(double distance) const;
  /// About how many cells lie between two walls.
  double cells_within(double wall) const;
};

/// The nodes of a volume along x or y, from wall to wall. Both sides of the centre have the same
/// cells, but for what it takes to end on the walls.
class Axis {
public:
  Axis() = default;
  /// With `mirrored`, the centre is zero and the run is its own mirror image about it.
  Axis(double wall, const Grading& grading, bool mirrored = false);

  bool mirrored() const { return mirrored_; }
  /// The part that the solver holds. It starts at the mirror if there is one.
  Axis solved() const;
  int first_solved() const { return mirrored_ ? centre_ : 0; }
  bool starts_at_mirror() const { return x_.front() == 0; }
  /// The node that has the values of node i, but for their sign.
  int image(int i) const { return i < first_solved() ? 2 * centre_ - i : i; }

  int cells() const { return static_cast<int>(x_.size()) - 1; }
  const std::vector<double>& x() const { return x_; }
  double wall() const { return x_.back(); }
  int centre() const { return centre_; }
  double finest() const { return finest_; } ///< as asked for
  double narrowest() const;                 ///< as built
  double cell(int i) const { return x_[i + 1] - x_[i]; }
  double middle(int i) const { return (x_[i] + x_[i + 1]) / 2; }
  /// The width of a node; zero on a wall, and that of one side on a mirror.
  double dual(int i) const {
    return i == cells()         ? 0
           : i > 0              ? middle(i) - middle(i - 1)
           : starts_at_mirror() ? middle(0)
                                : 0;
  }
  /// Of the cell that holds x, or the nearest.
  double cell_at(double x) const;

  /// The deposit's shape, as the kernels have it.
  Weights<3> spline_at(double x) const;
  /// The position of a fractional node number, by that spline.
  double position(double node) const;

private:
  std::vector<double> x_;
  int centre_ = 0;
  double finest_ = 1;
  bool mirrored_ = false;
};

} // namespace aqwake::state
