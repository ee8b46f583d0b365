#pragma once

#include "kernels/core/module.hpp"
#include "kernels/fields/record_layer.hpp"
#include "kernels/solvers/field_equation.hpp"
#include "settings.hpp"

#include <cmath>

/// Resolved lasers are part of B_y or A_y, and the field equations carry them. They need two things
/// more: a consistent start, and their own E_z.
///
/// The first step knows the pulse but not its ∂s, and the wake's ∂s (zero) but not the wake. So
/// f = f_pulse + f_wake, where f_wake solves the wave equation without the pulse's own current and
/// with a made-up step: long for a plasma wave, and short enough to shut out the carrier. What the
/// sum leaves of the true equation is 2∂s∂ζ f, which the second step starts from without ringing.
/// Before the first step the wave equations' memories hold the pulses.
namespace aqwake::kernels::resolved_laser {

/// Where pulses start or end the fields begin anew, and all that is said of the first step holds.
constexpr bool is_fresh(const Step& step) { return step.index == 0 || step.s <= step.light_start; }

/// Faraday's law gives light's E_z as a small difference of two large terms, one of them a
/// one-sided ∂s. Ampère's law gives it directly, but lets long waves grow along the window. So
///
///     ∂ζ E_z = (div B − j_z) + P      ∂ζ P = ν² (E_z by Faraday − E_z) − √2 ν P
///
/// is a Butterworth crossover that takes the carrier from the one and the wake from the other.
/// The first step has no ∂s, and uses ν = 0.
class Crossover {
public:
  KOKKOS_INLINE_FUNCTION Crossover(const Lane& lane, const Settings& settings)
      : half_(0.5 * lane.h) {
    const double nu = is_fresh(lane.step) ? 0 : settings.cutoff;
    leak_ = 1 / (1 + std::sqrt(2.0) * nu * half_);
    gain_ = leak_ * half_ * nu * nu;
    scale_ = 1 / (1 + half_ * gain_);
  }

  /// E_z, by the trapezoid rule for both. `pull1` is P half a layer on from the last.
  KOKKOS_FORCEINLINE_FUNCTION double operator()(double faraday, double ez1, double law,
                                                double& drive1, double& pull1, bool keeps) const {
    const double ez = scale_ * (ez1 + half_ * (drive1 + law + leak_ * pull1 + gain_ * faraday));
    if (keeps) {
      const double pull = leak_ * pull1 + gain_ * (faraday - ez);
      drive1 = law + pull;
      pull1 = 2 * pull - pull1;
    }
    return ez;
  }

private:
  double half_, leak_, gain_, scale_;
};

class Kernels : public Module {
public:
  explicit Kernels(Registry& registry)
      : Module(registry, registry.sizes().has_lines() && registry.sizes().modules.has<Settings>()) {
  }

  Settings settings = sizes().modules.get<Settings>();
  Array<PulseAxis> axes = shared("laser_axes", settings.lasers);
  /// Lane, layer, {E_x, E_y}.
  Array<LightMoments, 3> moments = along_xi("laser_moments", sizes().layers + 1, 2);
  /// Lane, laser, layer, {E_x, E_y} on that laser's axis.
  Array<double, 4> on_axis = along_xi("laser_on_axis", settings.lasers, sizes().layers + 1, 2);

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_sources(const Worker& worker, const Lane& lane,
                                             bool last_pass) const {
    if (is_fresh(lane.step)) {
      take_out_pulse(worker, lane, in_plane(lane));
      take_out_quiver(worker, lane, last_pass);
      if (lane.all.physics.out_of_plane) {
        take_out_pulse(worker, lane, out_of_plane(lane));
      }
    }
  }

  KOKKOS_INLINE_FUNCTION double extra_shift(const Lane& lane) const {
    return is_fresh(lane.step) ? 3 * (settings.start_rate / lane.h) : 0;
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_solutions(const Worker& worker, const Lane& lane,
                                               bool last_pass) const {
    if (is_fresh(lane.step)) {
      put_back_pulse(worker, lane, in_plane(lane), last_pass);
      if (lane.all.physics.out_of_plane) {
        put_back_pulse(worker, lane, out_of_plane(lane), last_pass);
      }
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_ez(const Worker& worker, const Lane& lane,
                                        bool last_pass) const {
    const bool paper = lane.all.physics.paper;
    if (!paper || is_fresh(lane.step)) {
      filter_ez(worker, lane, paper ? lane.all.fields.rho : lane.all.fields.jz, last_pass);
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_v(const Worker& worker, const Lane& lane,
                                       bool last_pass) const {
    if (is_fresh(lane.step) && last_pass) {
      start_v(worker, lane);
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void measure_layer(const Worker& worker, const Lane& lane) const {
    for (int component = 0; component < (lane.all.physics.out_of_plane ? 2 : 1); ++component) {
      const double* e = lane[component == 0 ? lane.all.fields.ex : lane.all.out_of_plane.ey];
      const LightMoments sums = light_moments(worker, lane, [&](int l) { return e[l] * e[l]; });
      if (worker.rank() == 0) {
        moments(lane.id, lane.layer, component) = sums;
        for (int laser = 0; laser < settings.lasers; ++laser) {
          on_axis(lane.id, laser, lane.layer, component) =
              value_at(lane.all.mesh, e, axes(laser).at(lane.z()));
        }
      }
    }
  }

private:
  /// The first step's source, and f_wake one and two layers back.
  struct Start {
    NodeField source, wake1, wake2;
  };
  struct Polarisation {
    Laplacian laplacian;
    NodeField field;
    const History& pulse;
    Start start;
  };

  Start start_x{node_field(), node_field(), node_field()};
  Start start_y{node_field(), node_field(), node_field()};
  NodeField potential_before = node_field(), pulse_before = node_field(),
            rest_before = node_field();
  NodeField ez_drive1 = node_field(), ez_pull1 = node_field();

  KOKKOS_INLINE_FUNCTION Polarisation in_plane(const Lane& lane) const {
    return {Laplacian::free, lane.all.fields.wave, lane.all.fields.wave_memory, start_x};
  }
  KOKKOS_INLINE_FUNCTION Polarisation out_of_plane(const Lane& lane) const {
    return {Laplacian::pinned, lane.all.out_of_plane.a, lane.all.out_of_plane.a_memory, start_y};
  }

  /// Changes an assembled equation, with `extra_shift`, into that for f_wake.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void take_out_pulse(const Worker& worker, const Lane& lane,
                                             const Polarisation& part) const {
    const double *pulse = lane[part.pulse], *wake1 = lane[part.start.wake1],
                 *wake2 = lane[part.start.wake2];
    double* source = lane[part.start.source];
    double* right = lane[part.field];
    const double rate = settings.start_rate / lane.h;
    worker.each(lane.nodes, [&](int l) {
      source[l] = right[l] + pulse[l]; // it was assembled with the pulse as its memory
      right[l] = source[l] + rate * (wake2[l] - 4 * wake1[l]);
    });
  }

  /// What the in-plane pulse, with its vector potential A, needs besides:
  ///
  /// - Its current −χA leaves −A∂ζχ in the source, which is taken out as well.
  /// - The made-up step must act on the wake's B, which is weak, and not on its E_x. Where the
  ///   unknown is E_x, it therefore acts on E_x − W, with ∂ζW = −(j_x + χA).
  /// - Where the unknown is B, the pulse's ∂s B = −(L − χ)A/2 goes into W.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void take_out_quiver(const Worker& worker, const Lane& lane,
                                              bool last_pass) const {
    const FieldArrays& fields = lane.all.fields;
    const double *pulse = lane[fields.wave_memory], *chi = lane[fields.chi],
                 *chi1 = lane[fields.chi1];
    const double* jx = lane[fields.jx];
    double *potential1 = lane[potential_before], *b1 = lane[pulse_before];
    double *rest1 = lane[rest_before], *right = lane[fields.wave];
    double* middle = lane[fields.temporary];
    const double h = lane.h;
    const bool paper = lane.all.physics.paper;
    const double reach = paper ? 0 : 0.5; // each as its scheme takes the rest
    const double rate = paper ? 2 * settings.start_rate : 0;
    worker.each(lane.nodes, [&](int l) {
      const double potential = potential1[l] - 0.5 * h * (pulse[l] + b1[l]);
      middle[l] = 0.5 * (potential + potential1[l]);
      const double rest = -middle[l] * (chi[l] - chi1[l]) / h;
      right[l] += rate * (jx[l] + chi[l] * potential) - rest - reach * (rest - rest1[l]);
      if (last_pass) {
        potential1[l] = potential;
        b1[l] = pulse[l];
        rest1[l] = rest;
      }
    });
    if (!paper) {
      const Stencil laplacian = stencil_of(lane, Laplacian::free);
      double* w1 = lane[fields.w1];
      worker.sync();
      worker.each(lane.nodes, [&](int l) {
        w1[l] += 0.5 * h * (laplacian(middle, l) - 0.5 * (chi[l] + chi1[l]) * middle[l]);
      });
    }
  }

  /// Adds the pulse to the solution. The last pass leaves the memory from which
  /// WaveEquation::remember recovers what is left of the true equation.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void put_back_pulse(const Worker& worker, const Lane& lane,
                                             const Polarisation& part, bool last_pass) const {
    double *f = lane[part.field], *memory = lane[part.pulse];
    double *wake1 = lane[part.start.wake1], *wake2 = lane[part.start.wake2];
    worker.each(lane.nodes, [&](int l) {
      if (last_pass) {
        wake2[l] = wake1[l];
        wake1[l] = f[l];
      }
      f[l] += memory[l];
    });
    worker.sync();
    if (last_pass) {
      const Stencil laplacian = stencil_of(lane, part.laplacian);
      const double *source = lane[part.start.source], *chi = lane[lane.all.fields.chi];
      worker.each(lane.nodes,
                  [&](int l) { memory[l] = source[l] + chi[l] * f[l] - laplacian(f, l); });
    }
  }

  /// V = −∂s A of the first step, which has no history to take it from. It is integrated from the
  /// 2∂s∂ζ A that `put_back_pulse` leaves, less the part that belongs to the made-up step.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void start_v(const Worker& worker, const Lane& lane) const {
    const OutOfPlaneArrays& out = lane.all.out_of_plane;
    const double *left = lane[out.a_memory], *v1 = lane[out.v1];
    const double *wake = lane[start_y.wake1], *wake1 = lane[start_y.wake2];
    double* v = lane[out.v];
    const double half = 0.5 * lane.h, rate = settings.start_rate;
    worker.each(lane.nodes,
                [&](int l) { v[l] = v1[l] + half * left[l] + rate * (wake[l] - wake1[l]); });
  }

  /// E_z holds Faraday's value on entry. Where the solution is E_x and not B, the `charge` is ρ and
  /// not j_z, and the law is Gauss's.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void filter_ez(const Worker& worker, const Lane& lane, NodeField charge,
                                        bool last_pass) const {
    const FieldArrays& fields = lane.all.fields;
    const Stencil divergence = lane.stencil(GridCoefficient::divergence_below);
    const double *f = lane[fields.wave], *source = lane[charge], *ez1 = lane[fields.ez1];
    const double* interior = lane[GridCoefficient::interior];
    double *ez = lane[fields.ez], *drive1 = lane[ez_drive1], *pull1 = lane[ez_pull1];
    const Crossover crossover(lane, settings);
    worker.each(lane.nodes, [&](int l) {
      const double law = interior[l] * (divergence(f, l) - source[l]);
      ez[l] = crossover(ez[l], ez1[l], law, drive1[l], pull1[l], last_pass);
    });
  }
};

} // namespace aqwake::kernels::resolved_laser
