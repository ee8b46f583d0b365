#include "jet_table.hpp"

#include "diagnostics/common/output_names.hpp"

namespace aqwake::diagnostics {

JetTable::JetTable(const Context& context)
    : problem_(context.problem), stride_(context.config.output.stride_xi), units_(context.problem),
      table_(context, names::jets, {"s_um", "jet", "x0_um", "xi_um", "x_um", "ux", "uz", "gamma"}) {
}

void JetTable::step_done(const state::Step& step, const solver::StepReport& report) {
  const double s_um = units_.position_um(step.s);
  for (std::size_t jet = 0; jet < report.jet_paths.size(); ++jet) {
    const auto& path = report.jet_paths[jet];
    const double x0_um =
        units_.position_um(problem_.plasma.families.front().x[problem_.tracked_jets[jet]]);
    for (std::size_t layer = 0; layer < path.size(); layer += stride_) {
      const auto& point = path[layer];
      table_.append({s_um, static_cast<double>(jet), x0_um,
                     units_.xi_um(static_cast<double>(layer) * problem_.grid.dzeta()),
                     units_.um(point.x), point.px, point.pz, point.gamma});
    }
  }
}

} // namespace aqwake::diagnostics
