#include "lane_state.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// γ − 1 of a jet at the front.
double thermal_energy(const state::JetFamily& family, std::size_t jet) {
  if (family.pz.empty()) {
    return 0;
  }
  const double squared =
      std::pow(family.px[jet], 2) + std::pow(family.py[jet], 2) + std::pow(family.pz[jet], 2);
  return squared / (1 + std::sqrt(1 + squared));
}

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

} // namespace

LaneStarter::LaneStarter(const state::Problem& problem, const JetOrder& order)
    : problem_(problem), order_(order), jets_host_(order.size(), 0) {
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
        set(place, JetComponent::psi, thermal_energy(family, j) - family.pz[j]);
      }
    }
  }
}

void LaneStarter::start(const Storage& storage, int lane, const state::Step& step) {
  for (const ArrayEntry& entry : storage.entries(Life::along_xi)) {
    clear(copy_of(entry, lane));
  }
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
  const CoreArrays& all = storage.core();
  upload(slice(all.jets.state, lane), jets_host_);
  upload(storage.nodes_of(lane, all.fields.background), background);
  for (const NodeField field : {all.fields.electrons, all.fields.ions, all.fields.chi}) {
    upload(storage.nodes_of(lane, field), electrons);
  }
  if (all.front.in_use()) {
    upload(slice(all.front.profile, lane), profile_along(step));
  } else if (all.conservative.in_use()) {
    upload(storage.nodes_of(lane, all.conservative.vacuum),
           outer_vacuum(all_electrons, all.mesh.axis_node));
  }
}

void sample(const state::Problem& problem, const state::DensityProfile& profile, double z,
            const std::vector<double>& x, std::vector<double>& density) {
  const state::Step& last = problem.steps.back();
  profile(std::clamp(z, problem.steps.front().s, last.s), x, density);
  if (z <= last.s) {
    return;
  }
  const double base = std::min(last.s - last.s_before, problem.grid.length());
  std::vector<double> before(x.size());
  profile(last.s - base, x, before);
  const double reach = std::min((z - last.s) / base, 3.0);
  for (std::size_t j = 0; j < x.size(); ++j) {
    density[j] += std::clamp(reach * (density[j] - before[j]), -density[j], density[j] / 4);
  }
}

void LaneStarter::choose_probe() {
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

std::vector<double> LaneStarter::profile_along(const state::Step& step) {
  const int layers = problem_.grid.layers();
  std::vector<double> profile(layers + 1, 0);
  density_.resize(1);
  for (int from = 0, to = 0; !probe_.empty() && from < layers;
       from = to, to = std::min(to + block_layers, layers)) {
    const double z = problem_.model.z_at(step.s, to * problem_.grid.dzeta());
    sample(problem_, problem_.plasma.profile, z, probe_, density_);
    profile[to] = density_[0];
    for (int layer = from + 1; layer < to; ++layer) {
      profile[layer] = profile[from] + (profile[to] - profile[from]) * (layer - from) / (to - from);
    }
  }
  return profile;
}

std::vector<double> LaneStarter::weigh_jets(std::size_t index, double s) {
  const state::JetFamily& family = problem_.plasma.families[index];
  const bool empty = family.starts_empty();
  density_.resize(family.size());
  sample(problem_, empty ? family.reserve : problem_.plasma.profile, s, family.x, density_);
  std::vector<double> on_nodes(problem_.grid.nodes(), 0);
  for (std::size_t j = 0; j < family.size(); ++j) {
    const double amount = density_[j] * family.volume[j];
    const double vz = family.pz.empty() ? 0 : family.pz[j] / (1 + thermal_energy(family, j));
    jets_host_[order_.offset(order_.places(index)[j], JetComponent::flux)] =
        JetReal(empty ? 0 : amount * (1 - vz));
    problem_.grid.deposit(family.x[j], amount, on_nodes);
  }
  for (std::size_t l = 0; l < on_nodes.size(); ++l) {
    on_nodes[l] /= family.node_volume[l];
  }
  return on_nodes;
}

void pack_lane(const Storage& storage, int lane, Message& message) {
  for (const ArrayEntry& entry : storage.entries(Life::along_xi)) {
    put(message, download(copy_of(entry, lane)));
  }
}

void unpack_lane(const Storage& storage, int lane, MessageReader& reader) {
  for (const ArrayEntry& entry : storage.entries(Life::along_xi)) {
    const DeviceSpan<std::byte> span = copy_of(entry, lane);
    const auto values = reader.get_vector<std::byte>();
    if (values.size() != span.size) {
      throw std::logic_error(
          "the ranks of a run need the same deck and the same number of threads");
    }
    upload(span, values);
  }
}

} // namespace aqwake::solver
