#include "lane_state.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// How far the density at each node falls short of the largest that is nearer to the axis.
std::vector<double> outer_vacuum(const std::vector<double>& density, int axis) {
  std::vector<double> vacuum(density.size(), 0);
  for (const int outwards : {1, -1}) {
    double largest = 0;
    for (int l = axis; l >= 0 && l < static_cast<int>(density.size()); l += outwards) {
      largest = std::max(largest, density[l]);
      vacuum[l] = largest > 0 ? 1 - density[l] / largest : 0;
    }
  }
  return vacuum;
}

class LineStarter final : public LaneStarter {
public:
  explicit LineStarter(const SlabData& data);

  void start(int lane, const state::Step& step) override;

private:
  /// Sets the weights of a family's jets, and returns its density on the nodes, present or in
  /// reserve.
  std::vector<double> weigh_jets(std::size_t index, double s);
  /// Finds the x nearest to the axis at which there is a good part of the plasma.
  void choose_probe();

  const state::Problem& problem_;
  const JetOrder& order_;
  const Storage& storage_;
  std::vector<kernels::JetReal> jets_host_;
  std::vector<double> density_, probe_;
};

LineStarter::LineStarter(const SlabData& data)
    : problem_(data.problem), order_(data.order), storage_(data.storage),
      jets_host_(order_.size(), 0) {
  const state::Problem& problem = problem_;
  const JetOrder& order = order_;
  if (problem.model.tilt > 0) {
    choose_probe();
  }
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
    const auto set = [&](int place, JetComponent component, double value) {
      jets_host_[order.offset(place, component)] = JetReal(value);
    };
    // The weightless jets that fill the last tile wait by the wall, where little happens.
    for (int k = 0; k < order.tiles(f) * tile_jets; ++k) {
      set(order.first_tile(f) * tile_jets + k, JetComponent::x,
          problem.grid.position(problem.grid.nodes() - 4));
    }
    for (std::size_t j = 0; j < family.size(); ++j) {
      const int place = order.places(f)[j];
      set(place, JetComponent::x, family.x[j]);
      if (!family.pz.empty()) {
        set(place, JetComponent::px, family.px[j]);
        set(place, JetComponent::py, family.py[j]);
        set(place, JetComponent::psi, family.thermal_energy(j) - family.pz[j]);
      }
    }
  }
}

void LineStarter::start(int lane, const state::Step& step) {
  const auto nodes = static_cast<std::size_t>(problem_.grid.nodes());
  std::vector<double> background(nodes, 0);
  std::vector<double> electrons(nodes, 0);
  std::vector<double> all_electrons(nodes, 0);
  for (std::size_t f = 0; f < problem_.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem_.plasma.families[f];
    const std::vector<double> density = weigh_jets(f, step.s);
    for (std::size_t l = 0; l < nodes; ++l) {
      background[l] -= family.starts_empty() ? 0 : family.charge_sign * density[l];
      all_electrons[l] += family.charge_sign < 0 ? density[l] : 0;
    }
    if (f == 0) {
      electrons = density;
    }
  }
  const CoreArrays& all = storage_.core();
  upload(slice(all.jets.state, lane), jets_host_);
  upload(storage_.nodes_of(lane, all.fields.background), background);
  for (const NodeField field : {all.fields.electrons, all.fields.ions, all.fields.chi}) {
    upload(storage_.nodes_of(lane, field), electrons);
  }
  if (all.front.in_use()) {
    if (!probe_.empty()) {
      upload(slice(all.front.profile, lane),
             profile_along(problem_, problem_.plasma.profile, probe_[0], step));
    }
  } else if (all.conservative.in_use()) {
    upload(storage_.nodes_of(lane, all.conservative.vacuum),
           outer_vacuum(all_electrons, all.mesh.axis_node));
  }
}

void LineStarter::choose_probe() {
  const std::vector<double>& starts = problem_.plasma.families[0].x;
  if (starts.empty()) {
    return;
  }
  const auto densest = std::max_element(
      problem_.steps.begin(), problem_.steps.end(),
      [](const auto& a, const auto& b) { return a.peak_density < b.peak_density; });
  density_.resize(starts.size());
  problem_.plasma.profile(densest->s, starts, density_);
  const double enough = *std::max_element(density_.begin(), density_.end()) / 4;
  for (std::size_t j = 0; j < starts.size(); ++j) {
    if (density_[j] >= enough && (probe_.empty() || std::abs(starts[j]) < std::abs(probe_[0]))) {
      probe_ = {starts[j]};
    }
  }
}

std::vector<double> LineStarter::weigh_jets(std::size_t index, double s) {
  const state::JetFamily& family = problem_.plasma.families[index];
  const bool empty = family.starts_empty();
  density_.resize(family.size());
  sample(problem_, problem_.plasma.profile_of(family), s, family.x, density_);
  std::vector<double> on_nodes(problem_.grid.nodes(), 0);
  for (std::size_t j = 0; j < family.size(); ++j) {
    const double amount = density_[j] * family.volume[j];
    const double vz = family.pz.empty() ? 0 : family.pz[j] / (1 + family.thermal_energy(j));
    jets_host_[order_.offset(order_.places(index)[j], JetComponent::flux)] =
        JetReal(empty ? 0 : amount * (1 - vz));
    problem_.grid.deposit(family.x[j], amount, on_nodes);
  }
  for (std::size_t l = 0; l < on_nodes.size(); ++l) {
    on_nodes[l] /= family.node_volume[l];
  }
  return on_nodes;
}

} // namespace

std::unique_ptr<LaneStarter> make_line_starter(const SlabData& data) {
  return std::make_unique<LineStarter>(data);
}

} // namespace aqwake::solver
