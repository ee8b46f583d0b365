#pragma once

#include "solver/observer.hpp"
#include "solver/storage/slab_data.hpp"

namespace aqwake::solver {

/// Fetches what the kernels of a line or of a volume have recorded and summed.
class SweepReader {
public:
  virtual ~SweepReader() = default;

  /// Of the block that a lane has just solved, whose layers are set.
  virtual void read_fields(int lane, FieldBlock& block) = 0;
  /// Of a finished sweep: all but the beams and the modules. Throws RunError if it is not finite.
  virtual void read_sweep(int lane, const state::Step& step, StepReport& report) const = 0;
};

std::unique_ptr<SweepReader> make_line_reader(const SlabData& data);
std::unique_ptr<SweepReader> make_volume_reader(const SlabData& data);

/// Adds a layer to the report, and starts a station if one lies there. Throws as `read_sweep` does.
void add_layer(StepReport& report, const kernels::LayerSummary& summary,
               const state::Problem& problem, const state::Step& step);

} // namespace aqwake::solver
