#pragma once

#include "lcode_convert.hpp"

#include <aqwake/error.hpp>

#include <optional>

namespace aqwake::input {

/// The options of an lcode.cfg. It remembers which were taken, so that the rest can be listed.
class LcodeOptions {
public:
  LcodeOptions(std::string_view bytes, std::string name);

  std::optional<std::string> take(std::string_view key);
  std::optional<double> take_number(std::string_view key);
  /// Gives a key back, with the reason that it cannot be carried over.
  void drop(std::string_view key, std::string why);
  /// "key = value: why" for each key that was dropped or never taken.
  std::vector<std::string> dropped() const;

  /// `text` is the key's value or a part of it. Throws InputError.
  double number(std::string_view key, std::string_view text) const;
  InputError error(std::string_view key, const std::string& message) const;

private:
  struct Option {
    std::string key, value;
    std::size_t line = 0;
    bool taken = false;
    std::string why;
  };
  std::string name_;
  std::vector<Option> options_;
};

/// `"2.5 /kp"`, in quotes.
std::string plasma_length(double value);
/// Twelve digits: enough for any option, and sums such as 0.1 + 0.2 stay readable.
std::string short_number(double value);

/// The `[plasma]` table.
std::string convert_lcode_plasma(LcodeOptions& options, double density, double end,
                                 LcodeConversion& result);
/// A `[beam.NAME]` table for each segment of `beam-profile` that carries current.
std::string convert_lcode_beams(LcodeOptions& options, double dxi, LcodeConversion& result);

} // namespace aqwake::input
