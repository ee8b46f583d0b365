#include "rehearsal.hpp"

#include "assembly.hpp"
#include "solver/pipeline/reporter.hpp"

namespace aqwake::solver {

struct Rehearsal::Stage {
  explicit Stage(const state::Problem& problem)
      : slab(balanced_slab(problem, 0, 1)), division(one_part(divide(problem, slab, {}))),
        data(problem, slab, division), modules(make_modules(data)), starter(make_starter(data)),
        reporter(data, modules),
        executor(make_executor(data.storage, division, {})), cursors{
                                                                 {0, 0, problem.steps.front()}} {
    cursors[0].step.show_fields = true;
    starter->start(0, cursors[0].step);
    for (const auto& module : modules) {
      module->start_lane(0, cursors[0].step);
    }
    data.pools.admit(0, {}, {});
  }

  /// So that a CPU's sums do not depend on its threads.
  static Division one_part(Division division) {
    division.parts = division.shared_grids ? division.parts : 1;
    return division;
  }

  /// All that solving the block changes and that a later try would read.
  std::vector<DeviceSpan<std::byte>> changing() const {
    std::vector<DeviceSpan<std::byte>> spans;
    for (const kernels::ArrayEntry& entry : data.storage.entries(kernels::Life::along_xi)) {
      spans.push_back(copy_of(entry, 0));
    }
    for (const kernels::ArrayEntry& entry : data.storage.entries(kernels::Life::along_s)) {
      for (int slot = 0; slot < kernels::block_layers; ++slot) {
        spans.push_back(copy_of(entry, cursors[0].block * kernels::block_layers + slot));
      }
    }
    return spans;
  }

  void go_back() {
    const auto spans = slice(data.storage.core().beams.spans, 0);
    const auto arrays = changing();
    if (!tried) {
      kept_spans = download(spans);
      kept.clear();
      for (const auto& array : arrays) {
        kept.push_back(download(array));
      }
      return;
    }
    upload(spans, kept_spans);
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      upload(arrays[k], kept[k]);
    }
  }

  void solve() {
    upload(slice(data.storage.core().cursors), cursors);
    starter->before_block(cursors[0]);
    executor->advance(cursors);
    executor->finish();
    tried = true;
  }

  state::Slab slab;
  Division division;
  SlabData data;
  Modules modules;
  std::unique_ptr<LaneStarter> starter;
  Reporter reporter;
  std::unique_ptr<Executor> executor;
  Cursors cursors;

  bool tried = false;
  std::vector<std::vector<std::byte>> kept;
  std::vector<kernels::PoolSpan> kept_spans;
  Particles loaded; ///< the block's particles of the beam that is tried
};

Rehearsal::Rehearsal(const state::Problem& problem) : stage_(std::make_unique<Stage>(problem)) {}
Rehearsal::~Rehearsal() = default;

int Rehearsal::block() const { return stage_->cursors[0].block; }

const FieldBlock& Rehearsal::try_block(std::size_t beam, const std::function<double(int)>& factor) {
  Stage& stage = *stage_;
  stage.go_back();
  const kernels::BeamArrays& arrays = stage.data.storage.core().beams;
  const std::size_t own = stage.data.pools.place_of(beam);
  const int begin = stage.kept_spans[own].leaving;
  const auto places =
      slice(arrays.pool)
          .part(begin, download(slice(arrays.block_end, own, block())).front() - begin);
  if (!stage.tried) {
    stage.loaded = download(places);
  }
  Particles scaled = stage.loaded;
  for (state::BeamParticle& particle : scaled) {
    particle.weight *= factor(state::layer_of(particle, stage.data.problem.grid));
  }
  upload(places, scaled);
  stage.solve();
  return stage.reporter.fields(0, block());
}

void Rehearsal::next_block() {
  Stage& stage = *stage_;
  if (!stage.tried) {
    stage.solve();
  }
  for (const auto& module : stage.modules) {
    module->after_block(stage.cursors[0], stage.cursors);
  }
  ++stage.cursors[0].block;
  stage.tried = false;
}

} // namespace aqwake::solver
