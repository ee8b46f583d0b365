#pragma once

#include "io/import/laser_file.hpp"

#include <memory>

namespace aqwake::io {

/// Writes a pulse as LASY does, time after time. The file appears at `finish()`. Failures throw
/// RunError.
class LaserWriter {
public:
  /// `layout` has no values. `s` is the place of the pulse's plane, in metres.
  LaserWriter(const std::filesystem::path& path, const LaserData& layout, double s);
  ~LaserWriter();

  /// Adds the next `times`. Each has a real and an imaginary part for each point, x fastest.
  void append(const double* values, std::size_t times);
  void finish();

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace aqwake::io
