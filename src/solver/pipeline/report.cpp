#include "report.hpp"

#include "beam_report.hpp"
#include "kernels/fields/record_layer.hpp"
#include "solver/storage/transfer.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// In units of the wave-breaking field. No wake comes near it, and an instability soon passes it.
constexpr double runaway_field = 1e6;

[[noreturn]] void fail_at(const state::Problem& problem, const state::Step& step, int layer) {
  const double micrometres = problem.units.length * 1e6;
  std::ostringstream text;
  text << "the field is not finite or has run away at s = " << step.s * micrometres
       << " um, xi = " << -layer * problem.grid.dzeta() * micrometres
       << " um. The wake may be too strong for the grid, or the window too long for AQSA: reduce "
          "grid.dxi and grid.dx, raise model.lag, or set model.approximation = \"qsa\". The "
          "outputs of earlier steps are intact.";
  throw RunError(text.str());
}

JetPoint point_of(const Quad<double>& point) {
  return {point.v[0], point.v[1], point.v[2], point.v[3]};
}

Jet jet_at_front(const state::JetFamily& family, std::size_t j) {
  if (family.pz.empty()) {
    return {JetReal(family.x[j]), 0, 0, 0, 0};
  }
  const double gamma = std::hypot(1.0, std::hypot(family.px[j], family.py[j], family.pz[j]));
  return {JetReal(family.x[j]), 0, JetReal(family.px[j]), JetReal(family.py[j]),
          JetReal(gamma - 1 - family.pz[j])};
}

double energy_of(const Jet& jet, double max_acceleration) {
  const JetReal a = acceleration<JetModel<Geometry::planar, true>>(jet, 1 / (1 + jet.psi));
  return kinetic_energy(jet.psi, std::min(a, JetReal(max_acceleration)));
}

} // namespace

Reporter::Reporter(const Workspace& all, const state::Problem& problem, const JetOrder& order,
                   const BeamPools& pools)
    : all_(all), problem_(problem), order_(order), pools_(pools) {
  for (const state::Beam& beam : problem.beams) {
    rigid_.push_back(beam.rigid ? report_rigid_beam(beam, problem.grid) : BeamReport{});
  }
}

const FieldBlock& Reporter::fields(int lane, int block) {
  download(slice(all_.record, lane), record_host_);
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
        values[layer * nodes + l] = value_of(quads[l].v);
      }
    }
  };
  fill(Field::ex, Record::in_plane, [](const double* v) { return v[0]; });
  fill(Field::ez, Record::in_plane, [](const double* v) { return v[1]; });
  fill(Field::by, Record::in_plane, [](const double* v) { return v[0] - v[2]; });
  fill(Field::rho, Record::in_plane, [](const double* v) { return v[3]; });
  fill(Field::electrons, Record::densities, [](const double* v) { return v[0]; });
  fill(Field::ions, Record::densities, [](const double* v) { return v[1]; });
  if (all_.physics.third) {
    fill(Field::ey, Record::out_of_plane, [](const double* v) { return v[0]; });
    fill(Field::bz, Record::out_of_plane, [](const double* v) { return v[1]; });
    fill(Field::bx, Record::out_of_plane, [](const double* v) { return v[2] - v[0]; });
  }
  block_.envelopes.resize(problem_.envelopes.size());
  const std::vector<Complex> envelopes = download(slice(all_.envelope_record, lane));
  for (std::size_t k = 0; k < block_.envelopes.size(); ++k) {
    const auto first = envelopes.begin() + std::ptrdiff_t(k * block_layers * nodes);
    block_.envelopes[k].assign(block == 0 ? nodes : 0, 0);
    block_.envelopes[k].insert(block_.envelopes[k].end(), first,
                               first + std::ptrdiff_t((block_.layers - 1 + first_slot) * nodes));
  }
  return block_;
}

StepReport Reporter::report(int lane, const state::Step& step,
                            const std::vector<Particles>& lost) const {
  StepReport report;
  add_layers(report, lane, step);
  add_envelopes(report, lane);
  add_jets(report, lane);
  report.energy.wake += field_energy(lane);
  if (step.output) {
    add_paths(report, lane);
  }
  add_beams(report, lane, step, lost);
  return report;
}

void Reporter::add_layers(StepReport& report, int lane, const state::Step& step) const {
  const std::vector<double> summaries = download(slice(all_.summaries, lane));
  const int layers = all_.mesh.layers;
  const std::size_t lasers = problem_.lasers.size();
  report.laser_axis.resize(lasers);
  for (int layer = 0; layer <= layers; ++layer) {
    const double* summary = &summaries[layer * all_.summaries.extent(2)];
    const auto get = [&](Summary which) { return summary[static_cast<int>(which)]; };
    if (!std::isfinite(get(Summary::poynting)) ||
        !(std::abs(get(Summary::axis_ez)) < runaway_field)) {
      fail_at(problem_, step, layer);
    }
    report.axis_ez.push_back(get(Summary::axis_ez));
    const double width = all_.mesh.dzeta * (layer == layers ? 0.5 : 1);
    report.energy.in_window += width * get(Summary::poynting);
    report.energy.beam_work += width * get(Summary::beam_work);
    if (lasers > 0) {
      LightLayer& light = report.light.emplace_back();
      light.moments[0] = {get(Summary::x_power), get(Summary::x_first), get(Summary::x_second)};
      light.moments[1] = {get(Summary::y_power), get(Summary::y_first), get(Summary::y_second)};
    }
    for (std::size_t laser = 0; laser < lasers; ++laser) {
      const double* on_axis = summary + count_of<Summary> + 2 * laser;
      report.laser_axis[laser].push_back({on_axis[0], on_axis[1]});
    }
  }
}

void Reporter::add_envelopes(StepReport& report, int lane) const {
  const std::size_t layers = all_.mesh.layers + 1;
  for (const EnvelopeSummary& layer : download(slice(all_.envelope_summaries, lane))) {
    if (report.envelopes.empty() || report.envelopes.back().size() == layers) {
      report.envelopes.emplace_back();
    }
    report.envelopes.back().push_back(
        {{layer.power, layer.first, layer.second}, layer.on_axis, layer.energy});
    report.energy.envelopes += layer.energy * all_.mesh.dzeta;
  }
}

void Reporter::add_jets(StepReport& report, int lane) const {
  const std::vector<double> tallies = download(slice(all_.tallies, lane));
  const std::vector<JetPart> parts = download(whole(all_.parts));
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const auto get = [&](Tally which) {
      return tallies[k * count_of<Tally> + static_cast<int>(which)];
    };
    const double mass = 1 / std::abs(double{parts[k].charge_to_mass});
    report.energy.in_window += mass * get(Tally::kinetic) * all_.mesh.dzeta;
    report.energy.wall += mass * get(Tally::wall);
    report.jets_capped += static_cast<int>(get(Tally::capped));
    report.jets_lost += static_cast<int>(get(Tally::lost));
    report.trapped += get(Tally::trapped);
    report.energy.trapped += get(Tally::trapped_energy);
    report.capped_charge += get(Tally::capped_flux);
    report.fastest_jet = std::max(report.fastest_jet, get(Tally::fastest));
  }
  const std::vector<JetReal> jets = download(slice(all_.jets, lane));
  const double most = all_.physics.max_acceleration;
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

/// What the last layer's fields carry out of the window: the energy density less the Poynting flux.
double Reporter::field_energy(int lane) const {
  double energy = 0;
  for (const Row row : {Row::w, Row::ez, Row::v, Row::bz}) {
    const std::vector<double> field = download(row_of(all_, lane, row));
    for (std::size_t l = 0; l < field.size(); ++l) {
      energy += problem_.grid.volume()[l] * field[l] * field[l] / 2;
    }
  }
  return energy;
}

void Reporter::add_paths(StepReport& report, int lane) const {
  const std::vector<Quad<double>> points = download(slice(all_.paths, lane));
  auto point = points.begin();
  for (const int jet : problem_.tracked_jets) {
    std::vector<JetPoint>& path = report.jet_paths.emplace_back(all_.mesh.layers + 1);
    std::generate(path.begin(), path.end(), [&] { return point_of(*point++); });
    path.front() =
        point_of(path_point(jet_at_front(problem_.plasma.families[0], jet), order_.components()));
  }
}

void Reporter::add_beams(StepReport& report, int lane, const state::Step& step,
                         const std::vector<Particles>& lost) const {
  report.beams.resize(problem_.beams.size());
  for (std::size_t k = 0; k < problem_.beams.size(); ++k) {
    if (problem_.beams[k].rigid && step.index >= problem_.beams[k].start_step) {
      report.beams[k] = rigid_[k];
    }
  }
  const std::vector<double> sums = download(slice(all_.beam_tallies, lane));
  const std::size_t layers = all_.mesh.layers + 1;
  for (std::size_t beam = 0; beam < pools_.size(); ++beam) {
    const std::size_t k = pools_.problem_index(beam);
    BeamReport& own = report.beams[k];
    own = report_from_sums(&sums[beam * count_of<BeamTally>], describe_beam(problem_.beams[k]));
    download(part(slice(all_.beam_profiles, lane), beam * layers, layers), own.layer_weight);
    for (const BeamParticle& particle : lost[beam]) {
      own.lost += particle.weight;
      own.lost_gamma += particle.weight * particle.gamma;
    }
  }
  for (BeamReport& beam : report.beams) {
    beam.layer_weight.resize(layers);
  }
}

} // namespace aqwake::solver
