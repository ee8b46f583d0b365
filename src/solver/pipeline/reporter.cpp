#include "reporter.hpp"

#include "beam_report.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace aqwake::solver {

using namespace kernels;

Reporter::Reporter(const SlabData& data, const Modules& modules)
    : all_(data.storage.core()), problem_(data.problem), pools_(data.pools), modules_(modules),
      reader_(data.storage.volume() != nullptr ? make_volume_reader(data)
                                               : make_line_reader(data)) {
  for (const state::Beam& beam : problem_.beams) {
    rigid_.push_back(beam.rigid ? report_rigid_beam(beam, problem_.grid) : BeamReport{});
  }
}

const FieldBlock& Reporter::fields(int lane, int block) {
  block_.first_layer = block * block_layers + int{block > 0};
  block_.layers = std::min((block + 1) * block_layers, all_.mesh.layers) - block_.first_layer + 1;
  reader_->read_fields(lane, block_);
  for (const auto& module : modules_) {
    module->add_fields(lane, block_);
  }
  return block_;
}

StepReport Reporter::report_sweep(int lane, const state::Step& step) const {
  StepReport report;
  report.round_off = std::pow(300 * double{std::numeric_limits<JetReal>::epsilon()}, 2);
  reader_->read_sweep(lane, step, report);
  report.beams.resize(problem_.beams.size());
  for (BeamReport& beam : report.beams) {
    beam.layer_weight.resize(all_.mesh.layers + 1);
  }
  for (std::size_t beam = 0; beam < pools_.size(); ++beam) {
    download(slice(all_.beams.profiles, lane, beam),
             report.beams[pools_.problem_index(beam)].layer_weight);
  }
  for (const auto& module : modules_) {
    module->add_report(lane, report);
  }
  return report;
}

void Reporter::set_rigid_beams(StepReport& report, const state::Step& plane) const {
  for (std::size_t k = 0; k < problem_.beams.size(); ++k) {
    if (problem_.beams[k].rigid && problem_.beams[k].is_on(plane.index)) {
      report.beams[k] = rigid_[k];
    }
  }
}

StepReport Reporter::report(int lane, const state::Step& step,
                            const std::vector<Particles>& lost) const {
  StepReport report = report_sweep(lane, step);
  set_rigid_beams(report, step);
  for (std::size_t beam = 0; beam < pools_.size(); ++beam) {
    const std::size_t k = pools_.problem_index(beam);
    BeamReport own = report_from_sums(download(slice(all_.beams.tallies, lane, beam)).data(),
                                      describe_beam(problem_.beams[k]));
    own.layer_weight = std::move(report.beams[k].layer_weight);
    for (const BeamParticle& particle : lost[beam]) {
      const double weight =
          is_counted(particle, particle.gamma, problem_.beams[k].least_gamma) ? particle.weight : 0;
      own.lost += weight;
      own.lost_gamma += weight * particle.gamma;
    }
    report.beams[k] = std::move(own);
  }
  for (const auto& module : modules_) {
    module->settle_report(step, report);
  }
  return report;
}

} // namespace aqwake::solver
