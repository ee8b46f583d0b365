#pragma once

#include "common/instruction.hpp"
#include "kernels/core/target.hpp"

#include <cmath>

namespace aqwake::kernels::beamline {

KOKKOS_INLINE_FUNCTION double operate(Instruction::Kind kind, const double* v) {
  using Kind = Instruction::Kind;
  const double a = v[0];
  switch (kind) {
  case Kind::sin:
    return std::sin(a);
  case Kind::cos:
    return std::cos(a);
  case Kind::tan:
    return std::tan(a);
  case Kind::asin:
    return std::asin(a);
  case Kind::acos:
    return std::acos(a);
  case Kind::atan:
    return std::atan(a);
  case Kind::sinh:
    return std::sinh(a);
  case Kind::cosh:
    return std::cosh(a);
  case Kind::tanh:
    return std::tanh(a);
  case Kind::asinh:
    return std::asinh(a);
  case Kind::acosh:
    return std::acosh(a);
  case Kind::atanh:
    return std::atanh(a);
  case Kind::exp:
    return std::exp(a);
  case Kind::log:
    return std::log(a);
  case Kind::log2:
    return std::log2(a);
  case Kind::log10:
    return std::log10(a);
  case Kind::sqrt:
    return std::sqrt(a);
  case Kind::floor:
    return std::floor(a);
  case Kind::erf:
    return std::erf(a);
  case Kind::negate:
    return -a;
  case Kind::abs:
    return std::fabs(a);
  case Kind::sign:
    return a > 0 ? 1 : a < 0 ? -1 : 0;
  case Kind::rint:
    return std::floor(a + 0.5);
  case Kind::add:
    return a + v[1];
  case Kind::subtract:
    return a - v[1];
  case Kind::multiply:
    return a * v[1];
  case Kind::divide:
    return a / v[1];
  case Kind::power:
    return v[1] == 2 ? a * a : std::pow(a, v[1]);
  case Kind::atan2:
    return std::atan2(a, v[1]);
  case Kind::min:
    return a < v[1] ? a : v[1];
  case Kind::max:
    return a > v[1] ? a : v[1];
  case Kind::less:
    return a < v[1] ? 1 : 0;
  case Kind::at_most:
    return a <= v[1] ? 1 : 0;
  case Kind::greater:
    return a > v[1] ? 1 : 0;
  case Kind::at_least:
    return a >= v[1] ? 1 : 0;
  case Kind::equal:
    return a == v[1] ? 1 : 0;
  case Kind::unequal:
    return a != v[1] ? 1 : 0;
  case Kind::both:
    return a != 0 && v[1] != 0 ? 1 : 0;
  case Kind::either:
    return a != 0 || v[1] != 0 ? 1 : 0;
  case Kind::choose:
    return a != 0 ? v[1] : v[2];
  case Kind::number:
  case Kind::variable:
    break;
  }
  return a;
}

/// The value of a formula's program; zero if that is empty.
[[gnu::noinline]] KOKKOS_INLINE_FUNCTION double
evaluate(const Instruction* first, const Instruction* end, const double* variables) {
  double stack[Instruction::stack_size] = {};
  int size = 0;
  for (const Instruction* step = first; step != end; ++step) {
    size -= step->operands();
    stack[size] = step->kind == Instruction::Kind::number ? step->value
                  : step->kind == Instruction::Kind::variable
                      ? variables[static_cast<int>(step->value)]
                      : operate(step->kind, stack + size);
    ++size;
  }
  return stack[0];
}

} // namespace aqwake::kernels::beamline
