#pragma once

#include "common/instruction.hpp"

#include <map>
#include <string>
#include <vector>

namespace aqwake::input {

/// The program of a well-formed formula with plain numbers, whose variables and constants are among
/// `names`. Throws InputError if it needs what programs lack.
std::vector<Instruction> to_postfix(const std::string& formula,
                                    const std::map<std::string, Instruction>& names);

} // namespace aqwake::input
