#include "input/text/formula.hpp"
#include "kernels/physics/beamline/programs.hpp"
#include "support/catch.hpp"

#include <array>
#include <random>
#include <string>

namespace {

/// Its value is finite, and operators follow each other without brackets.
std::string random_formula(std::mt19937& random, int depth) { // NOLINT(misc-no-recursion)
  constexpr std::array leaves{"s", "x", "y", "r", "0.5", "2", "1.5e-1", "pi", "x^2", "2^-y"};
  constexpr std::array operators{" + ", " - ", " * ", " < ", " >= ", " && ", " || ", " * -"};
  constexpr std::array functions{"sin(", "tanh(", "abs(", "atan(", "cos(", "("};
  const auto pick = [&](const auto& words) { return std::string(words[random() % words.size()]); };
  if (depth == 0) {
    return pick(leaves);
  }
  const std::string a = random_formula(random, depth - 1), b = random_formula(random, depth - 1);
  switch (random() % 6) {
  case 0:
    return pick(functions) + a + ")";
  case 1:
    return "max(" + a + ", " + b + ")";
  case 2:
    return "(x < y ? " + a + " : " + b + ")";
  case 3:
    return a + " / (1 + (" + b + ")^2)";
  default:
    return a + pick(operators) + b;
  }
}

} // namespace

TEST_CASE("a kernel's program has the value that the deck's parser gives its formula") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform(-2, 2);
  for (int trial = 0; trial < 400; ++trial) {
    const std::string text = random_formula(random, 1 + trial % 4);
    INFO(text);
    const auto program = aqwake::input::compile_field(text, 1e23);
    const double s = uniform(random), x = uniform(random), y = uniform(random);
    const double variables[] = {s, std::hypot(x, y), x, y, 0};
    const double found = aqwake::kernels::beamline::evaluate(
        program.data(), program.data() + program.size(), variables);
    const double expected = aqwake::input::Formula(text, 1e23, true)(s, x, y);
    REQUIRE(std::abs(found - expected) <= 1e-12 * (1 + std::abs(expected)));
  }
}
