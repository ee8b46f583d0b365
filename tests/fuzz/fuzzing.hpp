#pragma once

#include <aqwake/error.hpp>

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <optional>
#include <string>
#include <string_view>

/// A reader may return sound data or throw InputError; all else is a fault. run.py starts each
/// fuzzer in a scratch folder of its own.
namespace aqwake::fuzz {

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

inline void require(bool holds, std::string_view promise) {
  if (holds)
    return;
  std::cerr << "broken promise: " << promise << '\n';
  std::abort();
}

inline void save(const char* name, std::string_view bytes) {
  require(static_cast<bool>(std::ofstream(name, std::ios::binary) << bytes << std::flush),
          "the scratch folder can be written");
}

/// The message with which `read` refuses its input, if it does.
template <class Read>
std::optional<std::string> refusal_of(Read read) {
  try {
    read();
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

inline void require_named(const std::optional<std::string>& refusal, std::string_view name) {
  if (refusal)
    require(refusal->find(name) != std::string::npos, "a refusal names its file: " + *refusal);
}

} // namespace aqwake::fuzz
