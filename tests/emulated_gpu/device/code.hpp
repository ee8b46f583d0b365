#pragma once

#include <cstdint>
#include <string>
#include <vector>

/// The program or shared library that holds the kernels.
namespace emulated_gpu {

/// An instruction, by its address in the file. Zero is none.
using Site = std::uint32_t;

extern const std::uintptr_t code_base;

/// The call that returns to `return_address`.
inline Site site_of(const void* return_address) {
  return static_cast<Site>(reinterpret_cast<std::uintptr_t>(return_address) - code_base - 1);
}

/// Constants, which a GPU's compiler would copy to the device.
bool is_constant(const void* address);

/// For each site, the source lines from the innermost outwards, or its address if there is no
/// addr2line.
std::vector<std::string> source_lines(const std::vector<Site>& sites);

} // namespace emulated_gpu
