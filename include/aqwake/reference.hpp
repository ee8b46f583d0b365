#pragma once

#include <string>

namespace aqwake {

/// As in "0.1.0".
std::string version();
/// The back end, the precision, MPI and any GPUs that it finds, as in
/// "Cuda, double precision, with MPI, 4 GPUs".
std::string build_description();

enum class KeysFormat { text, markdown };
/// Every key of a deck, with its unit, default and meaning.
std::string keys(KeysFormat format = KeysFormat::text);

} // namespace aqwake
