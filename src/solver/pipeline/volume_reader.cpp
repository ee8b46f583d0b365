#include "kernels/fields/record_layer.hpp"
#include "kernels/volume/workspace.hpp"
#include "sweep_reader.hpp"

#include <algorithm>

namespace aqwake::solver {
namespace {

using namespace kernels;
using volume::Force;
using volume::Shown;

/// Of a field that changes its sign in a mirror.
state::Weights<4> on_solved_cells(const state::Weights<4>& whole, const state::Axis& axis) {
  state::Weights<4> own{std::max(whole.first - axis.first_solved(), 0)};
  for (int a = 0; a < 4; ++a) {
    const int cell = whole.first + a - axis.first_solved();
    own.of[(cell < 0 ? -1 - cell : cell) - own.first] += cell < 0 ? -whole.of[a] : whole.of[a];
  }
  return own;
}

/// For each node that is solved, the cubic through the middles of the cells around it.
std::vector<state::Weights<4>> from_middles(const state::Axis& axis) {
  std::vector<double> middles(axis.cells());
  for (int i = 0; i < axis.cells(); ++i) {
    middles[i] = axis.middle(i);
  }
  std::vector<state::Weights<4>> weights;
  for (int i = axis.first_solved(); i <= axis.cells(); ++i) {
    const double x = std::clamp(axis.x()[i], middles.front(), middles.back());
    weights.push_back(on_solved_cells(state::cubic_at(middles, x), axis));
  }
  return weights;
}

/// Fills in what lies behind the mirrors of a layer.
template <class T>
void reflect(const state::Grid& grid, Field field, T* values) {
  const T across_x = field == Field::ex || field == Field::by || field == Field::bz ? -1 : 1;
  const T across_y = field == Field::ey || field == Field::bx || field == Field::bz ? -1 : 1;
  const auto& [x, y] = grid.axes();
  const std::size_t stride = y.x().size();
  for (int i = x.cells(); i >= 0; --i) {
    T* row = values + i * stride;
    if (i < x.first_solved()) {
      const T* image = values + x.image(i) * stride;
      std::transform(image, image + stride, row, [=](T value) { return across_x * value; });
      continue;
    }
    for (int j = 0; j < y.first_solved(); ++j) {
      row[j] = across_y * row[y.image(j)];
    }
  }
}

class VolumeReader final : public SweepReader {
public:
  explicit VolumeReader(const SlabData& data)
      : problem_(data.problem), arrays_(data.storage.volume()->arrays), mesh_(arrays_.mesh),
        in_x_(from_middles(problem_.grid.axes()[0])), in_y_(from_middles(problem_.grid.axes()[1])) {
  }

  void read_fields(int lane, FieldBlock& block) override {
    const std::size_t nodes = problem_.grid.nodes(), stride = problem_.grid.axes()[1].x().size();
    const std::size_t corner = mesh_.first_node[0] * stride + mesh_.first_node[1];
    for (std::vector<double>& values : block.values) {
      values.resize(block.layers * nodes);
    }
    for (int layer = 0; layer < block.layers; ++layer) {
      const int slot = layer + int{block.first_layer > 0};
      download(slice(arrays_.record, lane, slot), pairs_);
      // The front is undisturbed, as the first layer nearly is.
      download(slice(arrays_.shown, lane, std::max(slot, 1)), shown_);
      for (int i = 0; i <= mesh_.x.cells; ++i) {
        for (int j = 0; j <= mesh_.y.cells; ++j) {
          set_node(i, j, block, layer * nodes + corner + i * stride + j);
        }
      }
      for (std::size_t field = 0; field < block.values.size(); ++field) {
        reflect(problem_.grid, static_cast<Field>(field), &block.values[field][layer * nodes]);
      }
    }
  }

  void read_sweep(int lane, const state::Step& step, StepReport& report) const override {
    const std::vector<volume::LayerSums> layers = download(slice(arrays_.sums, lane));
    for (const volume::LayerSums& sums : layers) {
      const JetTally& tally = sums.jets.tally;
      report.energy.in_window += tally.kinetic * problem_.grid.dzeta();
      report.energy.wall += tally.wall;
      report.energy.wake = sums.jets.carried - layers[1].jets.carried + sums.fields.energy;
      report.jets_capped += static_cast<int>(tally.capped);
      report.jets_lost += static_cast<int>(tally.lost);
      report.capped_charge += tally.capped_flux;
      report.fastest_jet = std::max(report.fastest_jet, tally.fastest);
      report.electrons_out = sums.jets.electrons;
      LayerSummary summary{sums.axis_ez, sums.fields.poynting, sums.fields.beam_work};
      for (int radius = 0; radius < gauss_radii; ++radius) {
        summary.false_density[radius] =
            sums.fields.false_charge[radius] / area_within(kernels::gauss_cells(radius));
      }
      const std::size_t before = report.stations.size();
      add_layer(report, summary, problem_, step);
      if (report.stations.size() > before) {
        report.stations.back().capped_charge = report.capped_charge;
        report.stations.back().fields = sums.fields.energy;
        report.stations.back().rim = sums.fields.rim;
      }
    }
    for (int k = 0; step.output && k < arrays_.tracked.count(); ++k) {
      std::vector<JetPoint>& path = report.jet_paths.emplace_back();
      for (const PathPoint& point : download(slice(arrays_.paths, lane, k))) {
        path.push_back({point.x, point.px, point.pz, point.gamma});
      }
      path.front().x = problem_.plasma.families[0].x[problem_.tracked_jets[k]];
    }
  }

private:
  void set_node(int i, int j, FieldBlock& block, std::size_t place) const {
    const volume::Pair<double>* pairs = &pairs_[mesh_.margin()];
    Packed<double> on_x, on_y;
    double bz = 0;
    for (int a = 0; a < 4; ++a) {
      on_x.add(in_x_[i].of[a], pairs[mesh_.at(in_x_[i].first + a, j)].load(true));
      on_y.add(in_y_[j].of[a], pairs[mesh_.at(i, in_y_[j].first + a)].load(false));
      for (int b = 0; b < 4; ++b) {
        bz += in_x_[i].of[a] * in_y_[j].of[b] *
              pairs[mesh_.at(in_x_[i].first + a, in_y_[j].first + b)].edge[Force::z];
      }
    }
    Quad<double> x, y;
    on_x.store(x);
    on_y.store(y);
    const Quad<double>& shown = shown_[mesh_.margin() + mesh_.at(i, j)];
    const auto set = [&](Field field, double value) {
      block.values[static_cast<std::size_t>(field)][place] = value;
    };
    set(Field::ex, x[Force::e]);
    set(Field::ey, y[Force::e]);
    set(Field::ez, pairs[mesh_.at(i, j)].node[Force::z]);
    set(Field::bx, y[Force::w] - y[Force::e]);
    set(Field::by, x[Force::e] - x[Force::w]);
    set(Field::bz, bz);
    set(Field::rho, shown[Shown::rho]);
    set(Field::electrons, shown[Shown::electrons]);
    set(Field::ions, shown[Shown::ions]);
  }

  /// Of the nodes within so many cells of the centre.
  double area_within(int cells) const {
    double area = 1;
    for (const state::Axis& axis : problem_.grid.axes()) {
      area *= axis.middle(std::min(axis.centre() + cells, axis.cells() - 1)) -
              axis.middle(std::max(axis.centre() - cells - 1, 0));
    }
    return area;
  }

  const state::Problem& problem_;
  const volume::Arrays& arrays_;
  const volume::Mesh& mesh_;
  std::vector<state::Weights<4>> in_x_, in_y_;
  std::vector<volume::Pair<double>> pairs_;
  std::vector<Quad<double>> shown_;
};

} // namespace

std::unique_ptr<SweepReader> make_volume_reader(const SlabData& data) {
  return std::make_unique<VolumeReader>(data);
}

} // namespace aqwake::solver
