#pragma once

#include "diagnostics/module.hpp"

namespace aqwake::diagnostics {

/// The step that the overview maps: the last output in dense plasma, or else the plateau's end.
int pictured_step(const state::Problem& problem);

/// The coarse grid of the overview's maps. A column spans one layer or several.
class PictureSampler {
public:
  /// A point's values in an Excerpt, whose `first_layer` and `layers` count columns. The first two
  /// are a block's part of the column's mean, and the last its largest value there.
  enum Value { density, ez, light, values_per_point };

  explicit PictureSampler(const state::Problem& problem);

  int step() const { return step_; }
  std::size_t columns() const { return column_of(grid_.layers()) + 1; }
  const std::vector<int>& nodes() const { return nodes_; }
  /// A run of those nodes that crosses the grid: the only one, or those through a volume's centre.
  struct Cut {
    const char* axis;
    std::size_t first;
    std::vector<double> positions;
    double centre;
  };
  const std::vector<Cut>& cuts() const { return cuts_; }
  /// Where a volume is shown across: at the middle of its hindmost beam, or else of its window.
  int section_layer() const { return section_layer_; }
  /// Null if there is no laser.
  const char* light_label() const;

  /// `[(column * nodes + node) * values_per_point + value]`, and then the block's number of layers.
  solver::Excerpt sample(const solver::FieldBlock& block) const;
  /// The density on all nodes of that layer, if the block has it.
  std::optional<solver::Excerpt> cross_section(const solver::FieldBlock& block) const;

private:
  int column_of(int layer) const { return layer / layers_per_column_; }

  const state::Grid& grid_;
  Modules modules_;
  int step_;
  int layers_per_column_;
  std::vector<int> nodes_; ///< those that are kept
  std::vector<Cut> cuts_;
  int section_layer_ = -1;
};

} // namespace aqwake::diagnostics
