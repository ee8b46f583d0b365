#pragma once

#include <cstdlib>
#include <string>

namespace emulated_gpu {

/// The value of the environment variable EMULATED_GPU_`name`.
inline double setting(const std::string& name, double otherwise) {
  const char* value = std::getenv(("EMULATED_GPU_" + name).c_str());
  return value != nullptr && *value != '\0' ? std::strtod(value, nullptr) : otherwise;
}

} // namespace emulated_gpu
