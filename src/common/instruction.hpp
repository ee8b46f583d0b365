#pragma once

#include <cstdint>

namespace aqwake {

/// A step of a formula in postfix form, which a kernel can run: it takes its operands off a stack
/// and puts its result there.
struct Instruction {
  // In the order of their counts of operands.
  enum class Kind : std::uint8_t {
    number,
    variable,
    negate,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    asinh,
    acosh,
    atanh,
    exp,
    log,
    log2,
    log10,
    sqrt,
    abs,
    sign,
    rint,
    floor,
    erf,
    add,
    subtract,
    multiply,
    divide,
    power,
    atan2,
    min,
    max,
    less,
    at_most,
    greater,
    at_least,
    equal,
    unequal,
    both,
    either,
    choose
  };
  static constexpr int stack_size = 16;

  Kind kind = Kind::number;
  double value = 0; ///< a number, or the place of a variable

  constexpr int operands() const {
    return kind < Kind::negate ? 0 : kind < Kind::add ? 1 : kind < Kind::choose ? 2 : 3;
  }
};

} // namespace aqwake
