#include "plane_reports.hpp"

#include "beam_report.hpp"
#include "state/tilted_steps.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::solver {
namespace {

constexpr std::size_t tallies = kernels::count_of<kernels::BeamTally>;
constexpr std::size_t lost_weight = tallies, lost_gamma = tallies + 1, per_beam = tallies + 2;

/// What a station has summed over the layers ahead of it. Each part of such a sum has its own place
/// along s, so the parts between stations are interpolated.
std::array<double*, 6> sums_of(Station& station) {
  EnergyReport& energy = station.energy;
  return {&energy.wall,      &energy.to_particles, &energy.in_modules,
          &energy.beam_work, &energy.in_window,    &station.capped_charge};
}

void add_station(Station& to, Station& from, double sign) {
  const auto own = sums_of(to), others = sums_of(from);
  for (std::size_t k = 0; k < own.size(); ++k) {
    *own[k] += sign * *others[k];
  }
}

} // namespace

PlaneReports::PlaneReports(const SlabData& data, const Modules& modules, const Reporter& reporter)
    : data_(data), problem_(data.problem), modules_(modules), reporter_(reporter) {}

/// Calls `use(numbers, their count, their place in the order, their layer)` for those in `layers`.
template <class Use>
void PlaneReports::for_each_number(StepReport& report, const state::Step& plane,
                                   std::array<int, 2> layers, const Use& use) const {
  std::vector<Series> all{report.axis_ez, report.false_density};
  for (BeamReport& beam : report.beams) {
    all.emplace_back(beam.layer_weight);
  }
  for (const auto& module : modules_) {
    module->list_report(report, all);
  }
  for (std::size_t k = 0; plane.output && k < report.jet_paths.size(); ++k) {
    all.emplace_back(report.jet_paths[k]);
  }
  const int back = problem_.grid.layers();
  std::size_t place = 0;
  const auto single = [&](auto& number, int layer) {
    if (layer >= layers[0] && layer < layers[1]) {
      auto value = static_cast<double>(number);
      use(&value, 1, place, layer);
      using Number = std::remove_reference_t<decltype(number)>;
      number = static_cast<Number>(std::is_integral_v<Number> ? std::max(value, 0.0) + 0.5 : value);
    }
    ++place;
  };
  int before = 0;
  for (Station& station : report.stations) {
    for (double* sum : sums_of(station)) {
      single(*sum, (before + station.layer) / 2);
    }
    for (double* local : {&station.energy.wake, &station.fields, &station.rim}) {
      single(*local, station.layer);
    }
    before = station.layer;
  }
  single(report.jets_capped, back);
  single(report.jets_lost, back);
  single(report.fastest_jet, back);
  single(report.electrons_out, back);
  for (const Series& series : all) {
    for (int layer = layers[0]; layer < layers[1]; ++layer) {
      use(series.values + layer * series.per_layer, series.per_layer,
          place + layer * series.per_layer, layer);
    }
    place += (back + 1) * series.per_layer;
  }
}

void PlaneReports::take_particles(std::size_t beam, const Particles& particles) {
  for (const state::BeamParticle& particle : particles) {
    open_[particle.next_plane - 1].particles[beam].push_back(particle);
  }
}

std::vector<double>& PlaneReports::beams_of(int plane) {
  std::vector<double>& beams = open_[plane].beams;
  beams.resize(data_.pools.size() * per_beam);
  return beams;
}

void PlaneReports::add_beams(int lane, const state::Step& step,
                             const std::vector<Particles>& lost) {
  const int first_open = state::planes_after(problem_, step.index);
  const auto last = static_cast<int>(problem_.steps.size()) - 1;
  for (std::size_t beam = 0; beam < data_.pools.size(); ++beam) {
    const std::vector<double> sums =
        download(slice(data_.storage.core().beams.tallies, lane, beam));
    for (int plane = step.first_plane; plane < step.end_plane; ++plane) {
      double* total = &beams_of(plane)[beam * per_beam];
      for (std::size_t k = 0; k < tallies; ++k) {
        total[k] += sums[(plane - step.first_plane) * tallies + k];
      }
    }
    const double least_gamma = problem_.beams[data_.pools.problem_index(beam)].least_gamma;
    for (const state::BeamParticle& particle : lost[beam]) {
      if (particle.flight != kernels::Flight::in_plasma &&
          kernels::is_counted(particle, particle.gamma, least_gamma)) {
        double* total =
            &beams_of(std::clamp(particle.next_plane - 1, first_open, last))[beam * per_beam];
        total[lost_weight] += particle.weight;
        total[lost_gamma] += particle.weight * particle.gamma;
      }
    }
  }
}

void PlaneReports::take_step(int lane, const state::Step& step, const std::vector<Particles>& lost,
                             Observer& observer) {
  StepReport report = reporter_.report_sweep(lane, step);
  for (std::size_t k = report.stations.size() - 1; k > 0; --k) {
    add_station(report.stations[k], report.stations[k - 1], -1);
  }
  add_beams(lane, step, lost);
  const auto [first, end] = state::open_planes(problem_, step.index);
  std::vector<double> weights(problem_.grid.layers() + 1);
  for (int plane = first; plane < end; ++plane) {
    const std::array<int, 2> layers = state::layers_on_plane(problem_, step.index, plane);
    for (int layer = layers[0]; layer < layers[1]; ++layer) {
      weights[layer] =
          state::weight_on_plane(problem_, step.index, plane, layer * problem_.grid.dzeta());
    }
    std::vector<double>& sums = open_[plane].sums;
    for_each_number(report, problem_.steps[plane], layers,
                    [&](const double* values, std::size_t count, std::size_t place, int layer) {
                      sums.resize(std::max(sums.size(), place + count));
                      for (std::size_t k = 0; k < count; ++k) {
                        sums[place + k] += weights[layer] * values[k];
                      }
                    });
  }
  for (int plane = first; plane < state::planes_after(problem_, step.index + 1); ++plane) {
    show(plane, report, observer);
    open_.erase(plane);
  }
}

void PlaneReports::show(int index, StepReport report, Observer& observer) {
  const state::Step& plane = problem_.steps[index];
  Open& open = open_[index];
  for_each_number(report, plane, {0, problem_.grid.layers() + 1},
                  [&](double* values, std::size_t count, std::size_t place, int /*layer*/) {
                    open.sums.resize(std::max(open.sums.size(), place + count));
                    std::copy_n(open.sums.data() + place, count, values);
                  });
  for (std::size_t k = 1; k < report.stations.size(); ++k) {
    add_station(report.stations[k], report.stations[k - 1], 1);
  }
  report.energy = report.stations.back().energy;
  report.capped_charge = report.stations.back().capped_charge;
  for (const auto& module : modules_) {
    module->settle_report(plane, report);
  }
  if (!plane.output) {
    report.jet_paths.clear();
  }
  reporter_.set_rigid_beams(report, plane);
  for (std::size_t beam = 0; beam < data_.pools.size(); ++beam) {
    const std::size_t k = data_.pools.problem_index(beam);
    const double* sums = &beams_of(index)[beam * per_beam];
    BeamReport own = report_from_sums(sums, describe_beam(problem_.beams[k]));
    own.lost = sums[lost_weight];
    own.lost_gamma = sums[lost_gamma];
    if (problem_.beams[k].grows) {
      report.born = own.lost;
      report.traced = own.all.weight + own.outside;
    }
    own.layer_weight = std::move(report.beams[k].layer_weight);
    for (double& weight : own.layer_weight) {
      weight = own.all.weight > 0 ? std::max(weight, 0.0) : 0;
    }
    if (index > problem_.beams[k].end_step) {
      own = {};
      own.layer_weight.resize(problem_.grid.layers() + 1);
    }
    report.beams[k] = std::move(own);
  }
  for (const auto& [beam, particles] : open.particles) {
    if (plane.show_particles) {
      observer.particles(plane, beam, particles);
    }
  }
  observer.step_done(plane, report);
}

} // namespace aqwake::solver
