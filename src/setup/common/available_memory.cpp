#include "memory.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <sys/resource.h>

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

double available_memory() {
  double bytes = available_memory_under("/");
  for (const auto& [resource, label] :
       {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    if (rlimit limit{}; ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      const double used = 1024 * number_in("/proc/self/status", label).value_or(0);
      bytes = std::min(bytes, std::max(static_cast<double>(limit.rlim_cur) - used, 0.0));
    }
  }
  return bytes;
}

} // namespace aqwake::setup
