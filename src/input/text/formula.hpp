#pragma once

#include <memory>
#include <optional>
#include <string>

namespace aqwake::input {

/// An expression in s, r, x and perhaps y (metres), with units as constants. See docs/deck.md.
class Formula {
public:
  /// `reference_density` defines n0 and kp. Throws InputError with the cause but no place.
  Formula(const std::string& text, std::optional<double> reference_density, bool has_y = false);
  ~Formula();

  /// Safe to call from several threads.
  double operator()(double s, double x, double y = 0) const;
  /// Whether it uses r, x or y.
  bool transverse() const;

private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

} // namespace aqwake::input
