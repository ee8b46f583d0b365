#include "lane_state.hpp"

#include <algorithm>

namespace aqwake::solver {

using namespace kernels;

void clear_lane(const Storage& storage, int lane) {
  for (const ArrayEntry& entry : storage.entries(Life::along_xi)) {
    clear(copy_of(entry, lane));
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

std::vector<double> profile_along(const state::Problem& problem,
                                  const state::DensityProfile& profile, double x,
                                  const state::Step& step) {
  const int layers = problem.grid.layers();
  const std::vector<double> place{x};
  std::vector<double> along(layers + 1, 0), density(1);
  for (int from = 0, to = 0; from < layers; from = to, to = std::min(to + block_layers, layers)) {
    sample(problem, profile, problem.model.z_at(step.s, to * problem.grid.dzeta()), place, density);
    along[to] = density[0];
    for (int layer = from + 1; layer < to; ++layer) {
      along[layer] = along[from] + (along[to] - along[from]) * (layer - from) / (to - from);
    }
  }
  return along;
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
