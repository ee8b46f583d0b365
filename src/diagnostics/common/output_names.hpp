#pragma once

#include <string>

/// The names of a run's files, relative to its folder.
namespace aqwake::diagnostics::names {

inline constexpr const char* deck = "input.toml";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* steps = "steps.csv";
inline constexpr const char* axis_ez = "axis_ez.csv";
inline constexpr const char* jets = "jets.csv";
inline constexpr const char* probes = "probes.csv";
inline constexpr const char* overview = "overview.png";
inline constexpr const char* series_folder = "openpmd";
inline constexpr const char* checkpoint_folder = "checkpoint";
inline constexpr const char* checkpoint = "checkpoint/state.h5";
inline constexpr const char* axis_ez_spool = "checkpoint/axis_ez.bin";

inline std::string beam(const std::string& name) { return "beam_" + name + ".csv"; }
inline std::string slices(const std::string& name) { return "slices_" + name + ".csv"; }
inline std::string spectrum(const std::string& name) { return "spectrum_" + name + ".csv"; }
inline std::string laser(const std::string& name) { return "laser_" + name + ".csv"; }

} // namespace aqwake::diagnostics::names
