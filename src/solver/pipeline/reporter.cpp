#include "reporter.hpp"

#include "beam_report.hpp"
#include "kernels/fields/record_layer.hpp"
#include "solver/storage/transfer.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

namespace aqwake::solver {
namespace {

using namespace kernels;

static_assert(solver::gauss_cells.size() == gauss_radii &&
              solver::gauss_cells.back() == kernels::gauss_cells(gauss_radii - 1));

/// In units of the wave-breaking field. No wake comes near it, and an instability soon passes it.
constexpr double runaway_field = 1e6;

[[noreturn]] void fail_at(const state::Problem& problem, const state::Step& step, int layer) {
  const double micrometres = problem.units.length * 1e6;
  const double z = std::clamp(problem.model.z_at(step.s, layer * problem.grid.dzeta()),
                              problem.steps.front().s, problem.steps.back().s);
  std::ostringstream text;
  text << "the field is not finite or has run away at s = " << z * micrometres
       << " um, xi = " << -layer * problem.grid.dzeta() * micrometres
       << (problem.model.tilt > 0 && step.index > 0
               ? " um: the solution is unstable. End the window well ahead of that with "
                 "grid.length, or halve grid.dxi."
           : problem.model.aqsa && step.index > 0
               ? " um: the solution is unstable. End the window well ahead of that with "
                 "grid.length, raise model.lag, or set model.approximation = \"qsa\"; finer cells "
                 "seldom help."
               : " um: the wake is too strong for the grid. Halve grid.dxi, and check the drivers' "
                 "charge and energy.")
       << " The outputs of earlier steps are kept.";
  throw RunError(text.str());
}

JetPoint point_of(const PathPoint& point) { return {point.x, point.px, point.pz, point.gamma}; }

Jet jet_at_front(const state::JetFamily& family, std::size_t j) {
  if (family.pz.empty()) {
    return {JetReal(family.x[j]), 0, 0, 0, 0};
  }
  const double gamma = std::hypot(1.0, std::hypot(family.px[j], family.py[j], family.pz[j]));
  return {JetReal(family.x[j]), 0, JetReal(family.px[j]), JetReal(family.py[j]),
          JetReal(gamma - 1 - family.pz[j])};
}

double energy_of(const Jet& jet, double max_dz_dzeta) {
  const JetReal a = dz_dzeta<AnyJet>(jet, 1 / (1 + jet.psi));
  return kinetic_energy(jet.psi, std::min(a, JetReal(max_dz_dzeta)));
}

} // namespace

Reporter::Reporter(const SlabData& data, const Modules& modules)
    : storage_(data.storage), all_(data.storage.core()), problem_(data.problem), order_(data.order),
      pools_(data.pools), modules_(modules) {
  for (const state::Beam& beam : problem_.beams) {
    rigid_.push_back(beam.rigid ? report_rigid_beam(beam, problem_.grid) : BeamReport{});
  }
}

const FieldBlock& Reporter::fields(int lane, int block) {
  download(slice(all_.record.quads, lane), record_host_);
  const std::size_t nodes = all_.mesh.nodes;
  const int first_slot = block == 0 ? 0 : 1;
  block_.first_layer = block * block_layers + first_slot;
  block_.layers = std::min((block + 1) * block_layers, all_.mesh.layers) - block_.first_layer + 1;
  const auto fill = [&](Field field, Record record, const auto& value_of) {
    std::vector<double>& values = block_.values[static_cast<std::size_t>(field)];
    values.resize(block_.layers * nodes);
    for (int layer = 0; layer < block_.layers; ++layer) {
      const int row = static_cast<int>(record) * (block_layers + 1) + first_slot + layer;
      const Quad<double>* quads = &record_host_[row * (nodes + 2) + 1];
      for (std::size_t l = 0; l < nodes; ++l) {
        values[layer * nodes + l] = value_of(quads[l]);
      }
    }
  };
  const auto part = [](auto component) {
    return [component](const Quad<double>& quad) { return quad[component]; };
  };
  fill(Field::ex, Record::in_plane, part(InPlane::ex));
  fill(Field::ez, Record::in_plane, part(InPlane::ez));
  fill(Field::by, Record::in_plane,
       [](const Quad<double>& q) { return q[InPlane::ex] - q[InPlane::w]; });
  fill(Field::rho, Record::in_plane, part(InPlane::rho));
  fill(Field::electrons, Record::densities, part(Densities::electrons));
  fill(Field::ions, Record::densities, part(Densities::ions));
  if (all_.physics.out_of_plane) {
    fill(Field::ey, Record::out_of_plane, part(OutOfPlane::ey));
    fill(Field::bz, Record::out_of_plane, part(OutOfPlane::bz));
    fill(Field::bx, Record::out_of_plane,
         [](const Quad<double>& q) { return q[OutOfPlane::v] - q[OutOfPlane::ey]; });
  }
  for (const auto& module : modules_) {
    module->add_fields(lane, block_);
  }
  return block_;
}

StepReport Reporter::report_sweep(int lane, const state::Step& step) const {
  StepReport report;
  report.round_off = std::pow(300 * double{std::numeric_limits<JetReal>::epsilon()}, 2);
  add_layers(report, lane, step);
  add_jets(report, lane);
  complete_stations(report, lane);
  if (step.output) {
    add_paths(report, lane);
  }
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

void Reporter::add_layers(StepReport& report, int lane, const state::Step& step) const {
  const std::vector<LayerSummary> summaries = download(slice(all_.record.summaries, lane));
  const int layers = all_.mesh.layers;
  const auto spacing = static_cast<int>(station_spacing(layers));
  for (int layer = 0; layer <= layers; ++layer) {
    const LayerSummary& summary = summaries[layer];
    if (!std::isfinite(summary.poynting) || !(std::abs(summary.axis_ez) < runaway_field)) {
      fail_at(problem_, step, layer);
    }
    report.axis_ez.push_back(summary.axis_ez);
    const double width = all_.mesh.dzeta * (layer == layers ? 0.5 : 1);
    report.energy.in_window += width * summary.poynting;
    report.energy.beam_work += width * summary.beam_work;
    std::copy_n(summary.false_density, gauss_radii, report.false_density.emplace_back().begin());
    if (layer == layers || (layer > 0 && layer % spacing == 0)) {
      report.stations.push_back({layer, report.energy});
    }
  }
}

void Reporter::add_jets(StepReport& report, int lane) const {
  const std::vector<JetTally> tallies = download(slice(all_.jets.tallies, lane));
  const std::vector<JetPart>& parts = storage_.parts();
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const JetTally& tally = tallies[k];
    const double mass = 1 / std::abs(double{parts[k].charge_to_mass});
    report.energy.in_window += mass * tally.kinetic * all_.mesh.dzeta;
    report.energy.wall += mass * tally.wall;
    report.jets_capped += static_cast<int>(tally.capped);
    report.jets_lost += static_cast<int>(tally.lost);
    report.capped_charge += tally.capped_flux;
    report.fastest_jet = std::max(report.fastest_jet, tally.fastest);
  }
  const std::vector<JetReal> jets = download(slice(all_.jets.state, lane));
  const double most = all_.physics.max_dz_dzeta;
  for (std::size_t f = 0; f < problem_.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem_.plasma.families[f];
    double gained = 0;
    for (std::size_t j = 0; j < family.size(); ++j) {
      const int place = order_.places(f)[j];
      const double flux = jets[order_.offset(place, JetComponent::flux)];
      report.electrons_out += family.charge_sign < 0 ? flux : 0;
      gained += flux * (energy_of(stored_jet(jets.data(), order_.components(), place), most) -
                        energy_of(jet_at_front(family, j), most));
    }
    report.energy.wake += gained / std::abs(family.charge_to_mass);
  }
}

void Reporter::complete_stations(StepReport& report, int lane) const {
  const auto measured = download(slice(all_.record.stations, lane));
  const kernels::Station& back = measured[report.stations.size() - 1];
  const double thermal = back.jets - report.energy.wake; // what the jets bring with them
  report.energy.wake += back.fields;
  for (std::size_t k = 0; k < report.stations.size(); ++k) {
    solver::Station& station = report.stations[k];
    station.energy.wake = measured[k].jets - thermal + measured[k].fields;
    station.energy.wall = measured[k].wall;
    station.energy.in_window += measured[k].kinetic * all_.mesh.dzeta;
    station.capped_charge = measured[k].capped_flux;
    station.fields = measured[k].fields;
    station.rim = measured[k].rim;
  }
}

void Reporter::add_paths(StepReport& report, int lane) const {
  const std::vector<PathPoint> points = download(slice(all_.jets.paths, lane));
  auto point = points.begin();
  for (const int jet : problem_.tracked_jets) {
    std::vector<JetPoint>& path = report.jet_paths.emplace_back(all_.mesh.layers + 1);
    std::generate(path.begin(), path.end(), [&] { return point_of(*point++); });
    path.front() =
        point_of(path_point(jet_at_front(problem_.plasma.families[0], jet), order_.components()));
  }
}

void Reporter::set_rigid_beams(StepReport& report, const state::Step& plane) const {
  for (std::size_t k = 0; k < problem_.beams.size(); ++k) {
    if (problem_.beams[k].rigid && plane.index >= problem_.beams[k].start_step) {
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
      const double weight = particle.gamma >= problem_.beams[k].least_gamma ? particle.weight : 0;
      own.lost += weight;
      own.lost_gamma += weight * particle.gamma;
    }
    report.beams[k] = std::move(own);
  }
  return report;
}

} // namespace aqwake::solver
