#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "io/plot/figure.hpp"
#include "picture_sampler.hpp"

#include <vector>

namespace aqwake::diagnostics {

/// The unit of ξ in the pictures, which keeps the ticks' labels short.
struct XiAxis {
  explicit XiAxis(const state::Problem& problem);
  double um;
  const char* label;
};

/// The overview's maps of one step: the density, E_z and the laser's field.
class WakePicture {
public:
  explicit WakePicture(const Context& context);

  void add(const solver::Excerpt& excerpt);
  void save(io::CheckpointWriter& checkpoint) const;
  /// Adds nothing until the pictured step is complete.
  void add_panels(std::vector<io::Panel>& panels) const;

private:
  /// `[column * nodes_.size() + node]`
  using Map = std::vector<float>;

  double active_half_width(const PictureSampler::Cut& cut) const;
  io::ImagePanel panel(const PictureSampler::Cut& cut, const Map& map, double half_width,
                       double scale) const;

  const state::Problem& problem_;
  PictureSampler sampler_;
  const std::vector<int>& nodes_;
  Map density_, ez_, light_;
  std::vector<float> section_; ///< of a volume, on its nodes
  std::uint64_t layers_seen_ = 0;
};

} // namespace aqwake::diagnostics
