#pragma once

#include <string>

/// Numbers as messages show them, from SI.
namespace aqwake::setup {

std::string length_text(double metres);
std::string density_text(double per_cubic_metre);
std::string number_text(double value, int digits = 3);
/// Whole, unless it is absurdly large.
std::string count_text(double count);
std::string percent_text(double fraction);
std::string bytes_text(double bytes);
std::string time_text(double seconds);

} // namespace aqwake::setup
