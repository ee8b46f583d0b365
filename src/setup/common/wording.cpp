#include "wording.hpp"

#include "input/text/units.hpp"

#include <locale>
#include <sstream>

namespace aqwake::setup {
namespace {

std::string with_digits(double value, int digits) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << value;
  return text.str();
}

} // namespace

std::string length_text(double metres) {
  return input::describe_quantity(metres, input::Dimension::length);
}

std::string density_text(double per_cubic_metre) {
  return input::describe_quantity(per_cubic_metre, input::Dimension::density);
}

std::string number_text(double value, int digits) { return with_digits(value, digits); }

std::string count_text(double count) { return with_digits(count, count < 1e10 ? 10 : 3); }

std::string percent_text(double fraction) { return number_text(100 * fraction) + "%"; }

std::string bytes_text(double bytes) {
  if (bytes < 0.999e9) {
    return number_text(bytes / 1e6) + " MB";
  }
  return bytes < 0.999e12 ? number_text(bytes / 1e9) + " GB" : number_text(bytes / 1e12) + " TB";
}

std::string time_text(double seconds) {
  constexpr std::pair<double, const char*> units[] = {
      {3.156e7, " years"}, {86400, " days"}, {3600, " h"}, {60, " min"}};
  for (const auto& [size, name] : units) {
    if (seconds >= 2 * size) {
      return number_text(seconds / size, seconds < 99 * size ? 2 : 3) + name;
    }
  }
  return number_text(seconds, seconds < 99 ? 2 : 3) + " s";
}

} // namespace aqwake::setup
