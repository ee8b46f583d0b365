#include <aqwake/convert.hpp>

#include "input/lcode/lcode_convert.hpp"

#include <utility>

namespace aqwake {

Conversion convert(const std::filesystem::path& lcode_cfg) {
  auto result = input::convert_lcode(lcode_cfg);
  return {std::move(result.deck), std::move(result.dropped), std::move(result.notes)};
}

} // namespace aqwake
