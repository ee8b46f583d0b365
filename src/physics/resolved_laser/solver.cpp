#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "solver/module.hpp"

namespace aqwake::physics::resolved_laser {
namespace {

using kernels::resolved_laser::Kernels;
using kernels::resolved_laser::Volume;

template <class Arrays>
class Solver final : public solver::Module {
public:
  Solver(const solver::SlabData& data, const Arrays& arrays) : data_(data), arrays_(arrays) {
    const auto& lasers = data.problem.modules.get<Lasers>();
    std::vector<kernels::PulseAxis> axes;
    for (const Laser& laser : lasers) {
      axes.push_back(laser.axis);
    }
    solver::upload(solver::slice(arrays.axes), axes);
    load(0, 0, data.storage.layers());
  }

  /// The step before a pulse's first has left the memories empty.
  void after_block(const kernels::Cursor& cursor, const solver::Cursors& /*active*/) override {
    const int first = 1 + cursor.block * kernels::block_layers - data_.storage.first_layer();
    load(cursor.step.index + 1, first,
         std::min(first + kernels::block_layers, data_.storage.layers()));
  }

  void settle_report(const state::Step& plane, solver::StepReport& report) const override {
    report.modules.get<Report>().plane = plane.index;
  }

  void add_report(int lane, solver::StepReport& report) const override {
    Report& own = report.modules.get<Report>();
    own.moments = in_pairs(solver::download(solver::slice(arrays_.moments, lane)));
    for (int laser = 0; laser < arrays_.axes.count(); ++laser) {
      own.on_axis.push_back(
          in_pairs(solver::download(solver::slice(arrays_.on_axis, lane, laser))));
    }
  }

  void list_report(solver::StepReport& report, std::vector<solver::Series>& all) const override {
    Report& own = report.modules.get<Report>();
    all.emplace_back(own.moments);
    for (auto& field : own.on_axis) {
      all.emplace_back(field);
    }
  }

private:
  /// The pulses that this sweep starts, on these layers of the slab.
  void load(int sweep, int first, int end) const {
    const auto& lasers = data_.problem.modules.get<Lasers>();
    if (std::none_of(lasers.begin(), lasers.end(),
                     [&](const Laser& laser) { return laser.first_sweep == sweep; })) {
      return;
    }
    load(data_, sweep, first, end, 0, &Laser::add_in_plane);
    if (data_.problem.model.out_of_plane) {
      load(data_, sweep, first, end, 1, &Laser::add_out_of_plane);
    }
  }

  /// Puts the sum of the pulses of one polarisation into its wave equation's memory.
  static void load(const solver::SlabData& data, int sweep, int first, int end, int component,
                   decltype(&Laser::add_in_plane) add) {
    for (int k = first; k < end; ++k) {
      std::vector<double> layer(data.problem.grid.nodes(), 0);
      for (const Laser& laser : data.problem.modules.get<Lasers>()) {
        if (laser.first_sweep == sweep && laser.*add) {
          (laser.*add)(data.storage.first_layer() + k, layer.data());
        }
      }
      if (const auto* volume = data.storage.volume()) {
        solver::upload(solver::slice(volume->arrays.mean, k,
                                     static_cast<int>(kernels::volume::Kept::wave) + component),
                       solver::without_far_walls(data.problem.grid,
                                                 [&](std::size_t node) { return layer[node]; }));
      } else {
        const kernels::CoreArrays& core = data.storage.core();
        solver::upload(
            solver::slice(
                (component == 0 ? core.fields.wave_memory : core.out_of_plane.a_memory).rows, k),
            layer);
      }
    }
  }

  template <class T>
  static std::vector<std::array<T, 2>> in_pairs(const std::vector<T>& values) {
    std::vector<std::array<T, 2>> pairs;
    for (std::size_t k = 0; k < values.size(); k += 2) {
      pairs.push_back({values[k], values[k + 1]});
    }
    return pairs;
  }

  const solver::SlabData& data_;
  const Arrays& arrays_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  if (const auto* volume = data.storage.volume()) {
    const auto& arrays = volume->modules.get<Volume>();
    return arrays.in_use() ? std::make_unique<Solver<Volume>>(data, arrays) : nullptr;
  }
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver<Kernels>>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::resolved_laser
