#pragma once

#include <string_view>

namespace aqwake::input {

/// The elements that plasma sources use, with their standard atomic weights.
struct Element {
  std::string_view symbol, name;
  double weight; ///< in atomic mass units
};

inline constexpr Element elements[] = {
    {"H", "hydrogen", 1.00794},  {"D", "deuterium", 2.014102}, {"He", "helium", 4.002602},
    {"Li", "lithium", 6.941},    {"C", "carbon", 12.011},      {"N", "nitrogen", 14.007},
    {"O", "oxygen", 15.999},     {"Ne", "neon", 20.1797},      {"Na", "sodium", 22.98977},
    {"Ar", "argon", 39.948},     {"K", "potassium", 39.0983},  {"Kr", "krypton", 83.798},
    {"Rb", "rubidium", 85.4678}, {"Xe", "xenon", 131.293},     {"Cs", "caesium", 132.90545}};

} // namespace aqwake::input
