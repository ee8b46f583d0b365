#include "kernels/schedule/layer.hpp"
#include "kernels/solvers/tridiagonal.hpp"
#include "launcher.hpp"
#include "solo.hpp"

#include <algorithm>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// The lanes of one thread, whose systems fill a vector register. More would not fit its cache.
constexpr int pack_lanes = 4;
template <class Scalar>
using Batch = TridiagonalBatch<Scalar, pack_lanes>;
using Policy = Kokkos::TeamPolicy<Space>;

struct alignas(64) PackScratch {
  std::vector<Batch<double>::Vector> work;
  std::vector<Batch<Complex>::Vector> complex_work;
  PhaseTimes times;
};

/// Up to `pack_lanes` lanes going through their blocks side by side. The whole team pushes their
/// jets and its first thread does the rest; a team is larger than one only if lanes are scarce.
class Pack {
public:
  Pack(const Workspace& all, solo::Push solo_push, const Policy::member_type& team,
       PackScratch& scratch)
      : all_(all), push_(solo_push), team_(team), scratch_(scratch), leads_(team.team_rank() == 0) {
  }

  void advance(int first_cursor, int stride, int active) {
    count_ = 0;
    for (int cursor = first_cursor; cursor < active && count_ < pack_lanes; cursor += stride) {
      cursors_[count_++] = cursor;
    }
    slot_ = 0;
    stage(&PhaseTimes::beams, solo::open_block);
    for (; slot_ < block_layers; ++slot_) {
      advance_layer();
    }
    slot_ = 0;
    stage(&PhaseTimes::beams, solo::push_beams);
  }

private:
  template <class Use>
  void for_each_lane(const Use& use) const {
    for (int k = 0; k < count_; ++k) {
      const Lane lane(all_, cursors_[k], slot_);
      if (lane.in_window()) {
        use(lane);
      }
    }
  }

  template <class Use>
  void stage(double PhaseTimes::*phase, const Use& use) {
    if (leads_) {
      for_each_lane(use);
      watch_.lap(scratch_.times.*phase);
    }
  }

  /// Runs a lane's stages back to back, while its arrays are in the cache.
  void advance_layer() {
    if (leads_ && all_.physics.envelope) {
      stage(&PhaseTimes::fields, solo::assemble_envelopes);
      solve_envelopes();
    }
    const int count = passes(all_.physics);
    for (int pass = 0; pass < count; ++pass) {
      const bool last = pass + 1 == count;
      for_each_lane([&](const Lane& lane) {
        if (leads_ && pass == 0) {
          solo::open_layer(lane);
        }
        push(lane, {!all_.physics.paper, true});
        if (leads_) {
          solo::assemble_layer(lane, last);
        }
      });
      if (leads_) {
        watch_.lap(scratch_.times.fields);
        for_each_system(all_.physics, [&](const System& system) { solve(system); });
        watch_.lap(scratch_.times.tridiagonal);
      }
      for_each_lane([&](const Lane& lane) {
        if (leads_) {
          solo::finish_layer(lane, last);
        }
        if (last && all_.physics.paper) {
          push(lane, {true, false});
        }
        if (last && leads_) {
          solo::close_layer(lane);
        }
      });
    }
    if (leads_) {
      watch_.lap(scratch_.times.fields);
    }
  }

  void push(const Lane& lane, PushMode mode) {
    if (leads_) {
      watch_.lap(scratch_.times.fields);
    }
    team_.team_barrier();
    for (int part = team_.team_rank(); part < static_cast<int>(all_.parts.extent(0));
         part += team_.team_size()) {
      push_(lane, part, mode);
    }
    team_.team_barrier();
    if (leads_) {
      watch_.lap(scratch_.times.jets);
    }
  }

  /// `arrays(lane)` gives a system's diagonal and right-hand side, or nulls to leave the lane out.
  template <class Scalar, class Arrays>
  void solve(Table stencil, typename Batch<Scalar>::Vector* work, const Arrays& arrays) {
    Batch<Scalar> batch;
    int filled = 0;
    for_each_lane([&](const Lane& lane) {
      const auto [diagonal, solution] = arrays(lane);
      if (solution != nullptr) {
        batch.rows = lane.nodes;
        batch.below = lane.stencil(stencil).below;
        batch.above = lane.stencil(stencil).above;
        std::fill(batch.diagonal + filled, batch.diagonal + pack_lanes, diagonal);
        std::fill(batch.solution + filled, batch.solution + pack_lanes, solution);
        ++filled;
      }
    });
    if (filled > 0) {
      batch.solve(work);
    }
  }

  void solve(const System& system) {
    solve<double>(system.stencil, scratch_.work.data(), [&](const Lane& lane) {
      return std::pair(lane[system.diagonal], lane[system.solution]);
    });
  }

  void solve_envelopes() {
    for (int k = 0; k < static_cast<int>(all_.envelope_lasers.extent(0)); ++k) {
      solve<Complex>(Table::scalar_below, scratch_.complex_work.data(), [&](const Lane& lane) {
        return std::pair(lane.envelope(k, EnvelopeRow::diagonal),
                         lane.step.index > 0 ? lane.envelope(k, EnvelopeRow::a) : nullptr);
      });
    }
    watch_.lap(scratch_.times.tridiagonal);
  }

  const Workspace& all_;
  solo::Push push_;
  const Policy::member_type& team_;
  PackScratch& scratch_;
  bool leads_;
  Stopwatch watch_;
  int cursors_[pack_lanes] = {};
  int count_ = 0, slot_ = 0;
};

class FusedLauncher : public Launcher {
public:
  FusedLauncher(const Workspace& all, const Division& division)
      : all_(all), push_(solo::push_for(all.physics)), threads_(Space().concurrency()),
        parts_(division.parts), scratch_(threads_) {
    for (PackScratch& scratch : scratch_) {
      scratch.work.resize(2 * static_cast<std::size_t>(all.mesh.nodes));
      scratch.complex_work.resize(all.physics.envelope ? scratch.work.size() : 0);
    }
  }

  void advance(int active) override {
    // Neighbouring lanes cost about the same, so they go to different threads.
    const int team_size = std::clamp(threads_ / active, 1, parts_);
    const int packs = std::min(active, threads_ / team_size);
    Kokkos::parallel_for("advance_blocks", Policy(packs, team_size),
                         [this, packs, active](const Policy::member_type& team) {
                           Pack pack(all_, push_, team, scratch_[team.league_rank()]);
                           for (int first = team.league_rank(); first < active;
                                first += packs * pack_lanes) {
                             pack.advance(first, packs, active);
                           }
                         });
  }

  PhaseTimes shares() const override {
    PhaseTimes total;
    for (const PackScratch& scratch : scratch_) {
      total.jets += scratch.times.jets;
      total.fields += scratch.times.fields;
      total.tridiagonal += scratch.times.tridiagonal;
      total.beams += scratch.times.beams;
    }
    return total;
  }

private:
  const Workspace& all_;
  solo::Push push_;
  int threads_, parts_;
  std::vector<PackScratch> scratch_;
};

} // namespace

Division fused_division(int steps, int threads) {
  // The parts set the order of the deposit's sum, so they may not depend on where a run resumes.
  // Each costs a pass over the nodes on one thread, which limits their use.
  constexpr int most_parts = 8;
  return {pack_lanes * threads, std::clamp(threads / steps, 1, most_parts), false};
}

std::unique_ptr<Launcher> make_fused_launcher(const Workspace& all, const Division& division) {
  return std::make_unique<FusedLauncher>(all, division);
}

} // namespace aqwake::solver
