#pragma once

#include <memory>
#include <optional>
#include <string>

namespace aqwake::input {

/// An expression in s, r and x (metres), with units as constants. See docs/deck.md.
class Formula {
public:
  /// `reference_density` defines n0 and kp. Throws InputError with the cause but no place.
  Formula(const std::string& text, std::optional<double> reference_density);
  ~Formula();

  /// Safe to call from several threads.
  double operator()(double s, double x) const;
  /// Whether it uses r or x.
  bool transverse() const;

private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

} // namespace aqwake::input
