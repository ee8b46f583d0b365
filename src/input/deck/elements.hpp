#pragma once

#include <string_view>

namespace aqwake::input {

/// The elements up to caesium, with their standard atomic weights.
struct Element {
  std::string_view symbol, name;
  int protons;
  double weight; ///< in atomic mass units
};

inline constexpr Element elements[] = {
    {"H", "hydrogen", 1, 1.00794},    {"D", "deuterium", 1, 2.014102},
    {"He", "helium", 2, 4.002602},    {"Li", "lithium", 3, 6.941},
    {"Be", "beryllium", 4, 9.012183}, {"B", "boron", 5, 10.81},
    {"C", "carbon", 6, 12.011},       {"N", "nitrogen", 7, 14.007},
    {"O", "oxygen", 8, 15.999},       {"F", "fluorine", 9, 18.9984},
    {"Ne", "neon", 10, 20.1797},      {"Na", "sodium", 11, 22.98977},
    {"Mg", "magnesium", 12, 24.305},  {"Al", "aluminium", 13, 26.98154},
    {"Si", "silicon", 14, 28.085},    {"P", "phosphorus", 15, 30.97376},
    {"S", "sulfur", 16, 32.06},       {"Cl", "chlorine", 17, 35.45},
    {"Ar", "argon", 18, 39.948},      {"K", "potassium", 19, 39.0983},
    {"Ca", "calcium", 20, 40.078},    {"Sc", "scandium", 21, 44.95591},
    {"Ti", "titanium", 22, 47.867},   {"V", "vanadium", 23, 50.9415},
    {"Cr", "chromium", 24, 51.9961},  {"Mn", "manganese", 25, 54.93804},
    {"Fe", "iron", 26, 55.845},       {"Co", "cobalt", 27, 58.93319},
    {"Ni", "nickel", 28, 58.6934},    {"Cu", "copper", 29, 63.546},
    {"Zn", "zinc", 30, 65.38},        {"Ga", "gallium", 31, 69.723},
    {"Ge", "germanium", 32, 72.63},   {"As", "arsenic", 33, 74.92159},
    {"Se", "selenium", 34, 78.971},   {"Br", "bromine", 35, 79.904},
    {"Kr", "krypton", 36, 83.798},    {"Rb", "rubidium", 37, 85.4678},
    {"Sr", "strontium", 38, 87.62},   {"Y", "yttrium", 39, 88.90584},
    {"Zr", "zirconium", 40, 91.224},  {"Nb", "niobium", 41, 92.90637},
    {"Mo", "molybdenum", 42, 95.95},  {"Tc", "technetium", 43, 97.90721},
    {"Ru", "ruthenium", 44, 101.07},  {"Rh", "rhodium", 45, 102.9055},
    {"Pd", "palladium", 46, 106.42},  {"Ag", "silver", 47, 107.8682},
    {"Cd", "cadmium", 48, 112.414},   {"In", "indium", 49, 114.818},
    {"Sn", "tin", 50, 118.71},        {"Sb", "antimony", 51, 121.76},
    {"Te", "tellurium", 52, 127.6},   {"I", "iodine", 53, 126.9045},
    {"Xe", "xenon", 54, 131.293},     {"Cs", "caesium", 55, 132.90545}};

} // namespace aqwake::input
