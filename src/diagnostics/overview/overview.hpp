#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "diagnostics/measures/pulse_meter.hpp"
#include "wake_picture.hpp"

#include <map>
#include <string>

namespace aqwake::diagnostics {

/// overview.png. It keeps a bounded sample of the steps, however long the run.
class Overview final : public Diagnostic {
public:
  explicit Overview(const Context& context);

  void fields(const state::Step& /*step*/, const solver::Excerpt& excerpt) override {
    if (excerpt.output == picture_output || excerpt.output == section_output)
      picture_.add(excerpt);
  }
  void whole_beam(const state::Step& step, std::size_t beam,
                  const std::vector<state::BeamParticle>& particles) override;
  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;
  void finish() override;
  void show_trust(const std::string& headline) { trust_ = headline; }

private:
  io::LinePanel axis_panel() const;
  io::LinePanel plasma_panel() const;
  io::LinePanel energy_panel() const;
  bool planes_differ() const;
  io::LinePanel size_panel(const std::string& axis) const;
  io::LinePanel slice_panel() const;
  io::LinePanel centroid_panel() const;
  io::LinePanel laser_panel() const;

  io::LinePanel panel_along_s(std::string title, std::string left, std::string right) const;
  io::Line along_s(const std::string& curve, std::string label, double scale = 1) const;

  const state::Problem& problem_;
  std::filesystem::path path_;
  std::string title_, trust_;
  OutputUnits units_;
  WakePicture picture_;
  std::vector<PulseMeter> meters_;
  int stride_;
  std::vector<int> axis_steps_; ///< those whose E_z(ξ) is drawn
  bool hollow_;                 ///< whether the axis has no plasma at any step
  /// What has been seen so far, by name, in the tables' units.
  std::map<std::string, std::vector<double>> curves_;
};

} // namespace aqwake::diagnostics
