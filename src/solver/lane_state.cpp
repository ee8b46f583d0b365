#include "lane_state.hpp"

#include "transfer.hpp"

#include <cmath>

namespace aqwake::solver {
namespace {

using namespace kernels;

template <class Use>
void for_each_carried(const Workspace& all, int lane, const Use& use) {
  use(slice(all.jets, lane));
  use(slice(all.marks, lane));
  use(slice(all.rows, lane));
  use(slice(all.background, lane));
  use(slice(all.tallies, lane));
  use(slice(all.summaries, lane));
  use(slice(all.paths, lane));
  use(slice(all.beam_tallies, lane));
  use(slice(all.beam_profiles, lane));
}

/// γ − 1 of a jet at the front.
double thermal_energy(const state::JetFamily& family, std::size_t jet) {
  if (family.pz.empty()) {
    return 0;
  }
  const double squared =
      std::pow(family.px[jet], 2) + std::pow(family.py[jet], 2) + std::pow(family.pz[jet], 2);
  return squared / (1 + std::sqrt(1 + squared));
}

} // namespace

LaneStarter::LaneStarter(const state::Problem& problem, const JetOrder& order)
    : problem_(problem), order_(order), jets_host_(order.size(), 0) {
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

void LaneStarter::start(const Workspace& all, int lane, const state::Step& step) {
  for_each_carried(all, lane, [](const auto& span) { clear(span); });
  const auto nodes = static_cast<std::size_t>(problem_.grid.nodes());
  std::vector<double> background(nodes, 0);
  std::vector<double> electrons(nodes, 0);
  for (std::size_t f = 0; f < problem_.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem_.plasma.families[f];
    density_.resize(family.size());
    problem_.plasma.profile(step.s, family.x, density_);
    std::vector<double> deposited(nodes, 0);
    for (std::size_t j = 0; j < family.size(); ++j) {
      const double amount = density_[j] * family.volume[j];
      const double vz = family.pz.empty() ? 0 : family.pz[j] / (1 + thermal_energy(family, j));
      jets_host_[order_.offset(order_.places(f)[j], JetComponent::flux)] =
          JetReal(amount * (1 - vz));
      problem_.grid.deposit(family.x[j], amount, deposited);
    }
    for (std::size_t l = 0; l < nodes; ++l) {
      deposited[l] /= family.node_volume[l];
      background[l] -= family.charge_sign * deposited[l];
    }
    if (f == 0) {
      electrons = deposited;
    }
  }
  upload(part(slice(all.jets, lane), 0, jets_host_.size()), jets_host_.data());
  upload(part(slice(all.background, lane), 0, nodes), background.data());
  for (const Row row : {Row::electrons, Row::ions}) {
    const std::size_t first = static_cast<std::size_t>(row) * all.rows.extent(2) + row_margin;
    upload(part(slice(all.rows, lane), first, nodes), electrons.data());
  }
}

void pack_lane(const Workspace& all, int lane, Message& message) {
  for_each_carried(all, lane, [&](const auto& span) { put(message, download(span)); });
}

void unpack_lane(const Workspace& all, int lane, MessageReader& reader) {
  for_each_carried(all, lane, [&](const auto& span) {
    const auto values = reader.get_vector<typename std::decay_t<decltype(span)>::value_type>();
    if (values.size() != span.size()) {
      throw std::logic_error(
          "the ranks of a run need the same deck and the same number of threads");
    }
    upload(span, values.data());
  });
}

} // namespace aqwake::solver
