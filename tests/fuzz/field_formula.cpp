// The formula of an element's field. A kernel runs an accepted one without checks, so its program
// must keep within the stack and the variables, and leave one value.
#include "fuzzing.hpp"
#include "input/text/formula.hpp"

using namespace aqwake;
using namespace aqwake::fuzz;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(as_text(data, size));
  const auto density = size % 8 == 0 ? std::nullopt : std::optional(1e23);
  std::vector<Instruction> program;
  if (refusal_of([&] { program = input::compile_field(text, density); }))
    return 0;
  int depth = 0;
  for (const Instruction& step : program) {
    require(depth >= step.operands(), "a step finds its operands");
    depth += 1 - step.operands();
    require(depth <= Instruction::stack_size, "the stack is deep enough");
    require(step.kind != Instruction::Kind::variable || (step.value >= 0 && step.value <= 4),
            "a variable is one of the five");
  }
  require(depth == 1, "a program leaves one value");
  return 0;
}
