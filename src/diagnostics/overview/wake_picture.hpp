#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "io/plot/figure.hpp"

#include <vector>

namespace aqwake::diagnostics {

/// The step that the overview maps: the last output in dense plasma, or else the plateau's end.
int pictured_step(const state::Problem& problem);

/// The unit of ξ in the pictures, which keeps the ticks' labels short.
struct XiAxis {
  explicit XiAxis(const state::Problem& problem);
  double um;
  const char* label;
};

/// The overview's two maps of one step: the density, and E_z or the laser's field.
class WakePicture {
public:
  explicit WakePicture(const Context& context);

  void fields(const state::Step& step, const solver::FieldBlock& block);
  void save(io::CheckpointWriter& checkpoint) const;
  /// Adds nothing until the pictured step is complete.
  void add_panels(std::vector<io::Panel>& panels) const;

private:
  /// `[column * nodes_.size() + node]`
  using Map = std::vector<float>;

  double active_half_width() const;
  io::ImagePanel panel(const Map& map, double half_width, double scale) const;

  const state::Problem& problem_;
  int step_;
  int layers_per_column_;
  std::size_t columns_;
  std::vector<int> nodes_; ///< those that are kept
  Map density_, ez_, light_;
  std::uint64_t layers_seen_ = 0;
};

} // namespace aqwake::diagnostics
