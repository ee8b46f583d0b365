#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "result_table.hpp"

namespace aqwake::diagnostics {

/// slices_NAME.csv: at each output step, equal slices from a beam's head to its tail.
class SliceTable final : public Diagnostic {
public:
  SliceTable(const Context& context, std::size_t beam);

  void whole_beam(const state::Step& step, std::size_t beam,
                  const std::vector<state::BeamParticle>& particles) override;
  void save(io::CheckpointWriter& checkpoint) override { table_.save(checkpoint); }

private:
  const state::Grid& grid_;
  std::size_t beam_;
  int slices_;
  BeamUnits units_;
  ResultTable table_;
};

/// spectrum_NAME.csv: at each output step, equal bins from a beam's lowest energy to its highest.
class SpectrumTable final : public Diagnostic {
public:
  SpectrumTable(const Context& context, std::size_t beam);

  void whole_beam(const state::Step& step, std::size_t beam,
                  const std::vector<state::BeamParticle>& particles) override;
  void save(io::CheckpointWriter& checkpoint) override { table_.save(checkpoint); }

private:
  const state::Grid& grid_;
  std::size_t beam_;
  int bins_;
  BeamUnits units_;
  ResultTable table_;
};

} // namespace aqwake::diagnostics
