#include "kernels/fields/record_layer.hpp"
#include "sweep_reader.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::solver {
namespace {

using namespace kernels;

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

class LineReader final : public SweepReader {
public:
  explicit LineReader(const SlabData& data)
      : storage_(data.storage), all_(data.storage.core()), problem_(data.problem),
        order_(data.order) {}

  void read_fields(int lane, FieldBlock& block) override;
  void read_sweep(int lane, const state::Step& step, StepReport& report) const override {
    for (const LayerSummary& summary : download(slice(all_.record.summaries, lane))) {
      add_layer(report, summary, problem_, step);
    }
    add_jets(report, lane);
    complete_stations(report, lane);
    if (step.output) {
      add_paths(report, lane);
    }
  }

private:
  void add_jets(StepReport& report, int lane) const;
  void add_paths(StepReport& report, int lane) const;
  void complete_stations(StepReport& report, int lane) const;

  const Storage& storage_;
  const CoreArrays& all_;
  const state::Problem& problem_;
  const JetOrder& order_;
  std::vector<Quad<double>> record_host_;
};

void LineReader::read_fields(int lane, FieldBlock& block) {
  download(slice(all_.record.quads, lane), record_host_);
  const std::size_t nodes = all_.mesh.nodes;
  const int first_slot = block.first_layer == 0 ? 0 : 1;
  const auto fill = [&](Field field, Record record, const auto& value_of) {
    std::vector<double>& values = block.values[static_cast<std::size_t>(field)];
    values.resize(block.layers * nodes);
    for (int layer = 0; layer < block.layers; ++layer) {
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
}

void LineReader::add_jets(StepReport& report, int lane) const {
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

void LineReader::complete_stations(StepReport& report, int lane) const {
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

void LineReader::add_paths(StepReport& report, int lane) const {
  const std::vector<PathPoint> points = download(slice(all_.jets.paths, lane));
  auto point = points.begin();
  for (const int jet : problem_.tracked_jets) {
    std::vector<JetPoint>& path = report.jet_paths.emplace_back(all_.mesh.layers + 1);
    std::generate(path.begin(), path.end(), [&] { return point_of(*point++); });
    path.front() =
        point_of(path_point(jet_at_front(problem_.plasma.families[0], jet), order_.components()));
  }
}

} // namespace

std::unique_ptr<SweepReader> make_line_reader(const SlabData& data) {
  return std::make_unique<LineReader>(data);
}

} // namespace aqwake::solver
