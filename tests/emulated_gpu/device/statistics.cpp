#include "statistics.hpp"

#include "memory.hpp"
#include "settings.hpp"
#include "teams.hpp"

#include <cstdio>
#include <map>

namespace emulated_gpu {
namespace {

constexpr int warp_threads = 32;
const bool wanted = setting("STATISTICS", 0) != 0;

struct KernelCounts {
  std::size_t functor_bytes = 0;
  double launches = 0, teams = 0, barriers = 0, sums = 0, scratch_atomics = 0, global_atomics = 0;
  double warp_atomics = 0, colliding_threads = 0;
};
struct TransferCounts {
  double calls = 0, bytes = 0;
};
/// Of a profiling region, with those inside it.
struct RegionCounts {
  double times = 0, launches = 0, copies = 0, fences = 0;
  double most_launches = 0, launches_before = 0;
};

std::map<std::string, RegionCounts> regions;
std::vector<RegionCounts*> open_regions;
std::map<std::string, KernelCounts> kernels;
std::map<std::string, TransferCounts> transfers;
KernelCounts* counts = nullptr;
/// The addresses of each thread's atomics since the last wait, in a launch's first team.
std::vector<const void*> atomics[most_threads];

/// A warp makes its threads' k-th atomics together, and those on one address take turns.
void count_collisions() {
  for (int first = 0; now.team == 0 && first < most_threads; first += warp_threads) {
    for (std::size_t k = 0;; ++k) {
      std::map<const void*, int> hits;
      int most = 0;
      for (int thread = first; thread < first + warp_threads; ++thread) {
        if (k < atomics[thread].size()) {
          most = std::max(most, ++hits[atomics[thread][k]]);
        }
      }
      if (most == 0) {
        break;
      }
      counts->warp_atomics += 1;
      counts->colliding_threads += most;
    }
    std::fill_n(atomics + first, warp_threads, std::vector<const void*>());
  }
}

} // namespace

void count_launch(std::size_t functor_bytes) {
  if (wanted) {
    counts = &kernels[now.kernel];
    counts->launches += 1;
    counts->functor_bytes = std::max(counts->functor_bytes, functor_bytes);
    for (RegionCounts* region : open_regions) {
      region->launches += 1;
    }
  }
}

void enter_region(const std::string& name) {
  RegionCounts& region = *open_regions.emplace_back(&regions[name]);
  region.times += 1;
  region.launches_before = region.launches;
}

void leave_region() {
  if (!open_regions.empty()) {
    RegionCounts& region = *open_regions.back();
    region.most_launches = std::max(region.most_launches, region.launches - region.launches_before);
    open_regions.pop_back();
  }
}

void count_team() {
  if (wanted) {
    counts->teams += 1;
    count_collisions();
  }
}

void count_wait(bool is_barrier) {
  if (wanted) {
    (is_barrier ? counts->barriers : counts->sums) += 1;
    count_collisions();
  }
}

void count_atomic(const void* address) {
  if (wanted && now.thread != host) {
    (within(address, scratch, scratch_room) ? counts->scratch_atomics : counts->global_atomics) +=
        1;
    if (now.team == 0) {
      atomics[now.thread].push_back(address);
    }
  }
}

void count_transfer(const char* kind, std::size_t bytes) {
  if (wanted) {
    transfers[kind].calls += 1;
    transfers[kind].bytes += static_cast<double>(bytes);
    for (RegionCounts* region : open_regions) {
      (bytes > 0 ? region->copies : region->fences) += 1;
    }
  }
}

void print_statistics(int device) {
  if (!wanted) {
    return;
  }
  std::fprintf(stderr, "GPU %d used at most %zu bytes\n", device, most_memory_used());
  for (const auto& [kind, c] : transfers) {
    std::fprintf(stderr, "%-20s %8.0f calls, %.0f bytes\n", kind.c_str(), c.calls, c.bytes);
  }
  for (const auto& [name, c] : regions) {
    std::fprintf(stderr,
                 "%-20s %8.0f times, with %.0f launches (at most %.0f at a time), %.0f copies or "
                 "fills and %.0f fences\n",
                 name.c_str(), c.times, c.launches, c.most_launches, c.copies, c.fences);
  }
  for (const auto& [name, c] : kernels) {
    const double teams = std::max(c.teams, 1.0);
    std::fprintf(stderr,
                 "%-20s %8.0f launches of %zu bytes and %.1f teams; a team has %.1f barriers, %.1f "
                 "sums or scans, %.0f scratch and %.0f global atomics, %.1f of a warp on one "
                 "address\n",
                 name.c_str(), c.launches, c.functor_bytes, c.teams / c.launches,
                 c.barriers / teams, c.sums / teams, c.scratch_atomics / teams,
                 c.global_atomics / teams, c.colliding_threads / std::max(c.warp_atomics, 1.0));
  }
}

} // namespace emulated_gpu
