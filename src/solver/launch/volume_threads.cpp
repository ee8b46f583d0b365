#include "team_trial.hpp"
#include "volume_run.hpp"

namespace aqwake::solver {
namespace {

using namespace kernels;

/// It is flattened, since a loop is vectorised only if nothing in it is left a call.
template <class Kernel>
[[gnu::flatten, gnu::noinline]] void run_item(const Kernel& kernel, const Storage& storage,
                                              int cursor, int slot, int item) {
  const volume::Workspace& workspace = *storage.volume();
  if (const volume::Lane lane(storage.core(), workspace.arrays, cursor, slot);
      volume::takes_part<Kernel>(lane)) {
    kernel(SerialWorker{}, lane, workspace.modules, item);
  }
}

struct ThreadRun : VolumeRun {
  int threads = 1;   ///< that share each kernel
  double waited = 0; ///< by the first of them, for the others
  Stopwatch watch = {};

  template <class Kernel>
  void operator()(const Kernel& kernel) {
    const int items = kernel.template items<SerialWorker>(arrays()), all = count * items;
    const int sharing = std::min(threads, all);
    const auto take_share = [&](int thread) {
      for (int k = all * thread / sharing; k < all * (thread + 1) / sharing; ++k) {
        run_item(kernel, storage, first + k / items, slot, k % items);
      }
      if (thread == 0) {
        watch.lap(seconds_of(Kernel::phase));
      }
    };
    if (sharing == 1) {
      take_share(0);
    } else if (sharing > 1) {
      share(sharing, take_share);
      watch.lap(waited);
    }
  }

  static void share(int threads, const std::function<void(int)>& take_share) {
    Kokkos::parallel_for("aqwake::volume", Kokkos::RangePolicy<>(0, threads).set_chunk_size(1),
                         take_share);
  }
};

class VolumeThreads : public Executor {
public:
  explicit VolumeThreads(const Storage& storage)
      : storage_(storage), threads_(Kokkos::DefaultExecutionSpace().concurrency()),
        times_(threads_) {}

  void advance(const std::vector<Cursor>& cursors) override {
    const auto active = static_cast<int>(cursors.size());
    if (active % threads_ != 0 && trial_.allows_teams()) {
      Stopwatch watch;
      ThreadRun run{{storage_, cursors, 0, active, times_[0]}, threads_};
      volume::run_block(run, storage_.core(), storage_.volume()->modules);
      double seconds = 0;
      watch.lap(seconds);
      trial_.judge(run.waited, seconds);
      return;
    }
    const int sharing = std::min(threads_, active);
    ThreadRun::share(sharing, [&](int thread) {
      for (int cursor = thread; cursor < active; cursor += sharing) {
        ThreadRun run{{storage_, cursors, cursor, 1, times_[thread]}};
        volume::run_block(run, storage_.core(), storage_.volume()->modules);
      }
    });
  }

  PhaseTimes shares() const override {
    PhaseTimes total;
    for (const PhaseTimes& times : times_) {
      total.add_kernels(times);
    }
    return total;
  }

private:
  const Storage& storage_;
  int threads_;
  std::vector<PhaseTimes> times_;
  TeamTrial trial_;
};

} // namespace

Division volume_thread_division(int steps, int threads) {
  // Each part has a grid of its own in every lane, so only runs with few lanes have several.
  constexpr int most_parts = 16, ample_steps = 4;
  return {threads,
          steps >= ample_steps * threads && threads <= most_parts ? 1
                                                                  : std::min(threads, most_parts),
          false};
}

std::unique_ptr<Executor> make_volume_thread_executor(const Storage& storage) {
  return std::make_unique<VolumeThreads>(storage);
}

} // namespace aqwake::solver
