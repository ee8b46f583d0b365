#pragma once

#include "common/instruction.hpp"

#include <memory>
#include <optional>
#include <string>
#include <vector>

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

/// A component of a field as a program for kernels, in SI. Its variables are s, r, x, y and xi, in
/// this order, and it may have units of tesla and volts. Throws as Formula does.
std::vector<Instruction> compile_field(const std::string& text,
                                       std::optional<double> reference_density);

} // namespace aqwake::input
