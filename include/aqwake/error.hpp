#pragma once

#include <stdexcept>

namespace aqwake {

/// A deck, option or input file cannot be used. The message names the key or file, the cause and
/// the fix. The program exits with status 2.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A valid run could not go on (NaN in a field, a full disk). The program exits with status 3.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace aqwake
