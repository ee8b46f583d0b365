#include "memory.hpp"

#include "wording.hpp"

#include <algorithm>
#include <fstream>
#include <limits>

namespace aqwake::setup {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number after `label`, or with no label the file's first.
std::optional<double> number_in(const fs::path& file, const std::string& label = "") {
  std::ifstream stream(file);
  for (std::string word; !label.empty() && stream >> word && word != label;) {
  }
  double number = 0;
  return stream >> number ? std::optional(number) : std::nullopt;
}

struct CgroupNames {
  const char *mount, *limit, *usage, *idle_cache, *active_cache;
};

/// A group's ancestors limit it too. The page cache counts as used but is given up on demand.
double cgroup_allowance(const fs::path& root, fs::path group, const CgroupNames& names) {
  double allowance = unlimited;
  for (;; group = group.parent_path()) {
    const fs::path folder = root / names.mount / group;
    if (const auto limit = number_in(folder / names.limit)) {
      const double cache = number_in(folder / "memory.stat", names.idle_cache).value_or(0) +
                           number_in(folder / "memory.stat", names.active_cache).value_or(0);
      const double used = number_in(folder / names.usage).value_or(0) - cache;
      allowance = std::min(allowance, *limit - std::clamp(used, 0.0, *limit));
    }
    if (group.empty()) {
      return allowance;
    }
  }
}

} // namespace

double available_memory_under(const fs::path& root) {
  constexpr CgroupNames version1{"sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                 "memory.usage_in_bytes", "total_inactive_file",
                                 "total_active_file"};
  constexpr CgroupNames version2{"sys/fs/cgroup", "memory.max", "memory.current", "inactive_file",
                                 "active_file"};
  double bytes = 1024 * number_in(root / "proc/meminfo", "MemAvailable:").value_or(unlimited);
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    if (controllers.empty() || controllers.find("memory") != std::string::npos) {
      bytes = std::min(bytes, cgroup_allowance(root, fs::path(group).relative_path(),
                                               controllers.empty() ? version2 : version1));
    }
  }
  return bytes;
}

double available_memory() { return available_memory_under("/"); }

double require_memory(const input::Config& config, const state::ProblemSize& size,
                      const Resources& resources) {
  const double bytes = state::bytes_needed(size);
  if (bytes <= resources.memory) {
    return bytes;
  }
  const std::string need = "the run needs about " + bytes_text(bytes) + " of memory and " +
                           bytes_text(resources.memory) + " is available: ";
  state::ProblemSize without_beams = size;
  without_beams.beam_particles = 0;
  if (!config.beams.empty() && state::bytes_needed(without_beams) < bytes / 2) {
    const auto largest =
        std::max_element(config.beams.begin(), config.beams.end(),
                         [](const auto& a, const auto& b) { return a.particles < b.particles; });
    throw config.error("beam." + largest->name + ".particles", need + "the beams have " +
                                                                   count_text(size.beam_particles) +
                                                                   " particles; use fewer");
  }
  throw config.error(
      "grid", need + "it has " + count_text(size.nodes) + " nodes, " + count_text(size.layers) +
                  " layers and " + count_text(size.jets) +
                  " plasma jets; raise grid.dx or grid.dxi, or lower grid.half_width, grid.length "
                  "or plasma.particles_per_cell" +
                  (size.advanced ? "; model.approximation = \"qsa\" needs far less" : ""));
}

} // namespace aqwake::setup
