#pragma once

#include <array>
#include <optional>
#include <string>

namespace aqwake::physics::beamline {

inline constexpr const char* group = "element";

enum class Type { plasma_lens, quadrupole, solenoid, dipole, field };

/// In NamedTable::values. All but the formulas that its type needs are set.
struct ElementConfig {
  std::optional<Type> type;
  std::optional<double> start, length;
  std::optional<double> gradient, field, radius;
  std::array<std::string, 6> formulas; ///< as `formula_keys`
  double x = 0, y = 0, roll = 0;
};

inline constexpr std::array formula_keys{"ex", "ey", "ez", "bx", "by", "bz"};

} // namespace aqwake::physics::beamline
