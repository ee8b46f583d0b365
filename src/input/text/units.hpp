#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

enum class Dimension {
  number, ///< takes %
  length,
  inverse_length,
  emittance,
  angle,
  time,
  density,
  charge,
  current,
  energy,
  temperature, ///< in J
  momentum,
  mass,
  electric_field,
  magnetic_field,
  magnetic_gradient,
};

/// SI value = number × 10^decade × factor. The decade is applied to the digits as written, so
/// that "0.1 um", "100 nm" and 1e-7 are the same double.
struct Unit {
  int decade = 0;
  double factor = 1;

  double to_si(double number) const;
};

/// The functions below throw InputError with a cause and a fix, but no place: callers add that.
/// `reference_density` (m⁻³) defines the units /kp and n0.
Unit parse_unit(std::string_view name, Dimension dimension,
                std::optional<double> reference_density = {});

/// Like `parse_unit`, but empty if `name` is no unit of this dimension.
std::optional<Unit> find_unit(std::string_view name, Dimension dimension,
                              std::optional<double> reference_density = {});

/// Whether `name` is a unit of any dimension.
bool is_unit(std::string_view name);

/// Whether a number with no unit is accepted, as SI. Nobody means joules by a bare energy.
bool allows_bare_number(Dimension dimension);

/// "3 um" → 3e-6. A number with no unit is SI, where the dimension allows that.
double parse_quantity(std::string_view text, Dimension dimension,
                      std::optional<double> reference_density = {});

/// Text in a customary unit that `parse_quantity` turns back into exactly `value`.
std::string format_quantity(double value, Dimension dimension);

/// The same to four digits, for messages.
std::string describe_quantity(double value, Dimension dimension);

/// "length", "electric field".
std::string_view dimension_name(Dimension dimension);
/// "m", "V/m"; empty for a number.
std::string_view si_unit(Dimension dimension);
/// The units that `format_quantity` chooses from, smallest first.
std::vector<std::string> customary_units(Dimension dimension);

} // namespace aqwake::input
