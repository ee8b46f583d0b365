#include "assembly.hpp"

#include <Kokkos_Core.hpp>

#include <algorithm>

namespace aqwake::solver {
namespace {

bool uses_threads(const Tuning& tuning) { return on_host && tuning.shape != LaunchShape::split; }

} // namespace

Division divide(const state::Problem& problem, const state::Slab& slab, const Tuning& tuning) {
  const int steps = static_cast<int>(problem.sweeps().size());
  const bool volume = is_volume(problem.grid.geometry());
  Division division = (volume ? volume_team_division : team_division)(JetOrder(problem).tiles());
  if (uses_threads(tuning)) {
    if constexpr (on_host) {
      division = (volume ? volume_thread_division
                         : thread_division)(steps, Kokkos::DefaultExecutionSpace().concurrency());
    }
  }
  const int wanted = tuning.lanes > 0 ? tuning.lanes : division.lanes;
  division.lanes = std::max(std::min({wanted, tuning.most_lanes, steps, slab.blocks()}), 1);
  division.streams_history = tuning.streams_history;
  return division;
}

std::unique_ptr<Executor> make_executor(const Storage& storage, const Division& division,
                                        const Tuning& tuning) {
  if constexpr (on_host) {
    if (uses_threads(tuning)) {
      return storage.volume() != nullptr ? make_volume_thread_executor(storage)
                                         : make_thread_executor(storage, division);
    }
  }
  return storage.volume() != nullptr ? make_volume_team_executor(storage)
                                     : make_team_executor(storage, tuning.shape);
}

Modules make_modules(SlabData& data) {
  Modules modules;
  for (ModuleFactory* factory : module_factories()) {
    if (auto module = factory(data)) {
      modules.push_back(std::move(module));
    }
  }
  return modules;
}

std::unique_ptr<LaneStarter> make_starter(const SlabData& data) {
  return data.storage.volume() != nullptr ? make_volume_starter(data) : make_line_starter(data);
}

} // namespace aqwake::solver
