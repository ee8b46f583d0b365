#pragma once

#include "currents.hpp"
#include "deposit_beams.hpp"
#include "direct.hpp"
#include "push_beams.hpp"
#include "push_jets.hpp"
#include "workspace.hpp"

namespace aqwake::kernels::volume {

/// The last block may be short, and a lane that coasts only counts its beams and pushes them.
template <class Kernel>
KOKKOS_INLINE_FUNCTION bool takes_part(const Lane& lane) {
  constexpr bool always = std::is_same_v<Kernel, DepositBeams> ||
                          std::is_same_v<Kernel, PushBeams<BeamModel::full>> ||
                          std::is_same_v<Kernel, PushBeams<BeamModel::escorted>>;
  return lane.in_window() && (always || !lane.step.coasts);
}

/// The one list of what lanes do in a block of a volume. `run(kernel)` launches a kernel for the
/// layer `run.slot` of each lane, after all earlier ones; nothing here waits for the device.
template <class Run>
void run_block(Run& run, const CoreArrays& core, const Modules& modules) {
  run.slot = 0;
  run(ClearBeamSources{});
  run(DepositBeams{});
  run(OpenBlock{});
  modules.each_on_host([&](const auto& module) { module.after_record(run, 0); });
  for (; run.slot < block_layers; ++run.slot) {
    run(SetForces{});
    modules.each_on_host([&](const auto& module) { module.before_push(run); });
    with_flag(core.physics.ponderomotive, [&](auto ponderomotive) {
      with_flag(core.physics.tilt > 0, [&](auto aqsa) {
        run(PushJets<decltype(ponderomotive)::value, decltype(aqsa)::value>{});
      });
    });
    run(CollectCurrents{});
    run(AssembleWave{});
    modules.each_on_host([&](const auto& module) { module.before_wave(run); });
    solve_by_alternating(run, WaveEquations{});
    modules.each_on_host([&](const auto& module) { module.after_wave(run); });
    run(AdvanceAmpere{});
    run(AssembleDirect{});
    // Particles that join a beam or leave it are no error of its current.
    if (core.physics.changing_beams && !core.physics.traced_beam) {
      run(CorrectBeamSource{});
    }
    modules.each_on_host([&](const auto& module) { module.before_direct(run); });
    solve_directly(run);
    modules.each_on_host([&](const auto& module) { module.after_direct(run); });
    run(FinishLayer{});
    run(CloseLayer{});
    modules.each_on_host([&](const auto& module) { module.after_record(run, run.slot + 1); });
  }
  run.slot = 0;
  run(SumLayers{});
  modules.each_on_host([&](const auto& module) { module.before_beams(run); });
  if (core.physics.escorts) {
    run(PushBeams<BeamModel::escorted>{});
  } else if (core.beams.moving.count() > 0) {
    run(PushBeams<BeamModel::full>{});
  }
}

} // namespace aqwake::kernels::volume
