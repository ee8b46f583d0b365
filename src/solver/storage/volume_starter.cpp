#include "kernels/volume/workspace.hpp"
#include "lane_state.hpp"

#include <algorithm>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// A volume's jets are kept as departures from rest, so a lane needs only the undisturbed density.
class VolumeStarter final : public LaneStarter {
public:
  explicit VolumeStarter(const SlabData& data)
      : problem_(data.problem), order_(data.order), all_(data.storage.core()),
        arrays_(data.storage.volume()->arrays) {
    if (arrays_.separable) {
      sample_section(problem_.steps.front().s, false);
      upload(slice(arrays_.section), section_);
      upload(slice(arrays_.background), background_);
    }
  }

  void start(int lane, const state::Step& step) override {
    const auto along = [this](double s, const std::vector<double>& /*x*/,
                              std::vector<double>& density) {
      density.assign(1, problem_.plasma.volume_profile.along(s));
    };
    upload(slice(all_.front.profile, lane), profile_along(problem_, along, 0, step));
  }

  void before_block(const Cursor& cursor) override {
    const volume::Knots knots(cursor.step, all_.physics, all_.mesh.dzeta);
    if (arrays_.knot_section.extents[1] == 0 || cursor.block % knots.blocks != 0) {
      return;
    }
    const int behind = cursor.block / knots.blocks + 1;
    for (int knot = cursor.block == 0 ? 0 : behind; knot <= behind; ++knot) {
      const double zeta = all_.mesh.dzeta * block_layers * knots.blocks * knot;
      sample_section(all_.physics.z_at(cursor.step.s, zeta), true);
      upload(slice(arrays_.knot_section, cursor.lane, knot % 2), section_);
      upload(slice(arrays_.knot_background, cursor.lane, knot % 2), background_);
    }
  }

private:
  /// Of the families that are separable, or else of those that are not.
  void sample_section(double z, bool changing) {
    const state::Grid& grid = problem_.grid;
    section_.assign(arrays_.section.extents[0], 0);
    std::vector<double> on_nodes(grid.nodes(), 0), density;
    for (std::size_t f = 0; f < problem_.plasma.families.size(); ++f) {
      const state::JetFamily& family = problem_.plasma.families[f];
      const state::VolumeProfile& profile = problem_.plasma.volume_profile_of(family);
      if (profile.separable == changing) {
        continue;
      }
      const auto across = [&](double s, const std::vector<double>& x, std::vector<double>& values) {
        values.resize(x.size());
        for (std::size_t j = 0; j < x.size(); ++j) {
          values[j] = profile.across(s, x[j], family.y[j]);
        }
      };
      sample(problem_, across, z, family.x, density);
      for (std::size_t j = 0; j < family.size(); ++j) {
        section_[order_.places(f)[j]] = JetReal(density[j]);
        if (!family.starts_empty()) {
          grid.deposit(family.x[j], family.y[j],
                       -family.charge_sign * density[j] * family.volume[j], on_nodes);
        }
      }
    }
    const volume::Mesh& mesh = arrays_.mesh;
    background_.assign(arrays_.background.extents[0], 0);
    const auto& [x, y] = grid.axes();
    for (int i = 1; i < x.cells(); ++i) {
      for (int j = 1; j < y.cells(); ++j) {
        const int a = x.image(i) - x.first_solved(), b = y.image(j) - y.first_solved();
        const int node = i * (y.cells() + 1) + j, sides = (a == 0 ? 2 : 1) * (b == 0 ? 2 : 1);
        background_[mesh.margin() + mesh.at(a, b)] += sides * on_nodes[node] / grid.volume()[node];
      }
    }
  }

  const state::Problem& problem_;
  const JetOrder& order_;
  const CoreArrays& all_;
  const volume::Arrays& arrays_;
  std::vector<JetReal> section_;
  std::vector<double> background_;
};

} // namespace

std::unique_ptr<LaneStarter> make_volume_starter(const SlabData& data) {
  return std::make_unique<VolumeStarter>(data);
}

} // namespace aqwake::solver
