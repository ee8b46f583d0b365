#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "io/openpmd/laser_writer.hpp"
#include "physics/envelope/state.hpp"

namespace aqwake::physics::envelope {

/// Takes an envelope on its last plane to the even grid of a LASY file, by cubics.
class PulseSampler {
public:
  PulseSampler(const state::Problem& problem, std::size_t envelope);

  const io::LaserData& layout() const { return layout_; }
  std::string file_name() const { return "laser_" + envelope_.name + ".h5"; }
  int plane() const { return envelope_.last_plane; }
  /// Its Excerpt::output, which none of the core's has.
  int output() const { return -1 - static_cast<int>(index_); }
  solver::Excerpt sample(const solver::FieldBlock& block) const;

private:
  const Envelope& envelope_;
  std::size_t index_, nodes_, nodes_y_ = 1;
  io::LaserData layout_;
  std::vector<state::Weights<4>> in_x_, in_y_{{0, {1, 0, 0, 0}}};
};

/// laser_NAME.h5.
std::unique_ptr<diagnostics::Diagnostic> make_saved_pulse(const diagnostics::Context& context,
                                                          const PulseSampler& sampler);

} // namespace aqwake::physics::envelope
