#include "tuning.hpp"

#include <aqwake/error.hpp>

#include <charconv>
#include <cstdlib>
#include <string>

namespace aqwake::run {

namespace {

constexpr int most_lanes = 4096;

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

} // namespace

solver::Tuning tuning_from_environment() {
  solver::Tuning tuning;
  const auto shape = variable("AQWAKE_LAUNCH_SHAPE");
  if (shape == "fused")
    tuning.shape = solver::LaunchShape::fused;
  else if (shape == "split")
    tuning.shape = solver::LaunchShape::split;
  else if (!shape.empty())
    throw InputError("AQWAKE_LAUNCH_SHAPE is \"" + shape + "\"; use fused or split, or unset it");

  if (const auto lanes = variable("AQWAKE_LANES"); !lanes.empty()) {
    const char* end = lanes.data() + lanes.size();
    const auto parsed = std::from_chars(lanes.data(), end, tuning.lanes);
    if (parsed.ptr != end || tuning.lanes < 1 || tuning.lanes > most_lanes)
      throw InputError("AQWAKE_LANES is \"" + lanes + "\"; use a whole number from 1 to " +
                       std::to_string(most_lanes) + ", or unset it");
  }
  const auto history = variable("AQWAKE_HISTORY");
  if (!history.empty() && history != "host")
    throw InputError("AQWAKE_HISTORY is \"" + history + "\"; use host, or unset it");
  tuning.streams_history = !history.empty();
  return tuning;
}

} // namespace aqwake::run
