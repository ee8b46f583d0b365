#pragma once

#include "kernels/core/module.hpp"
#include "kernels/fields/record_layer.hpp"
#include "kernels/solvers/field_equation.hpp"
#include "settings.hpp"

#include <Kokkos_Core.hpp>

/// Laser envelopes, with their mixed derivative, by Crank–Nicolson in s and BDF2 in ζ:
///
///     (Δ⊥ − χ − 2∂s(∂ζ − i k₀)) â = 0
///
/// They are solved before the jets reach a layer, with χ extrapolated to it, so that the jets feel
/// the true mid-layer potential Φ = Σ|â|²/2.
namespace aqwake::kernels::envelope {

using Complex = Kokkos::complex<double>;

/// ∂ζâ − i k₀â.
KOKKOS_FORCEINLINE_FUNCTION Complex slope(const Complex& a, const Complex& a1, const Complex& a2,
                                          double per_h, double wavenumber) {
  return (1.5 * a - 2.0 * a1 + 0.5 * a2) * per_h - Complex(-a.imag(), a.real()) * wavenumber;
}

KOKKOS_FORCEINLINE_FUNCTION double squared(const Complex& a) {
  return a.real() * a.real() + a.imag() * a.imag();
}

/// 4/Δs of the step that ends here, and 2/Δs of the next.
KOKKOS_INLINE_FUNCTION double rate_of(const Lane& lane, const Carrier& carrier) {
  const Step& step = lane.step;
  return 4 /
         ((step.s - step.s_before) * lane.share_under_way(step.s_before, step.s, carrier.start));
}
KOKKOS_INLINE_FUNCTION double next_rate_of(const Lane& lane, const Carrier& carrier) {
  const double s = lane.step.s, s_next = lane.step.s_next;
  return s_next > s ? 2 / ((s_next - s) * lane.share_under_way(s, s_next, carrier.start)) : 0;
}

class Kernels : public Module {
public:
  explicit Kernels(Registry& registry)
      : Module(registry, registry.sizes().has_lines() && registry.sizes().modules.has<Settings>()) {
  }

  int envelopes = sizes().modules.get<Settings>().envelopes;
  Array<Carrier> carriers = shared("envelope_carriers", envelopes);
  /// Layer, envelope, node: all that the next step needs of this one. At first it is the pulse.
  Array<Complex, 3> memories = along_s("envelopes", envelopes, sizes().nodes);
  /// Lane, envelope, layer in the block, node: â, on steps that show fields.
  Array<Complex, 4> shown = scratch("envelope_record", envelopes, block_layers, sizes().nodes);
  /// Lane, envelope, layer.
  Array<LayerSummary, 3> summaries = along_xi("envelope_summaries", envelopes, sizes().layers + 1);

  static constexpr bool has_early_fields = true;

  /// A pulse's first step has no equation, and takes it as loaded. One that is absent stays zero.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void assemble_early(const Worker& worker, const Lane& lane) const {
    const double *chi = lane[lane.all.fields.chi], *interior = lane[GridCoefficient::interior];
    double *before = lane[chi_before], *guess = lane[chi_guess];
    const double* older = lane.layer == 1 ? chi : before;
    worker.each(lane.nodes, [&](int l) {
      guess[l] = at_least(2 * chi[l] - older[l], 0.0);
      before[l] = chi[l];
    });
    for (int k = 0; k < envelopes; ++k) {
      const Complex *a1 = row(lane, k, 1), *a2 = row(lane, k, 2);
      const Complex* memory = &memories(lane.slab_layer(), k, 0);
      Complex* a = row(lane, k, 0);
      if (!carriers(k).solved_at(lane.step.index)) {
        const double present = carriers(k).present_at(lane.step.index) ? 1 : 0;
        worker.each(lane.nodes, [&](int l) { a[l] = present * interior[l] * memory[l]; });
        continue;
      }
      const double rate = rate_of(lane, carriers(k)), per_h = 1 / lane.h;
      worker.each(lane.nodes, [&](int l) {
        a[l] = interior[l] * (rate * per_h * (0.5 * a2[l] - 2.0 * a1[l]) - 2.0 * memory[l]);
      });
    }
  }

  template <class Solver>
  KOKKOS_INLINE_FUNCTION void solve_early(Solver& solver, const Lane& lane) const {
    for (int k = 0; k < envelopes; ++k) {
      if (!carriers(k).solved_at(lane.step.index)) {
        continue;
      }
      const double rate = rate_of(lane, carriers(k));
      const Complex shift(1.5 * rate * (1 / lane.h), -rate * carriers(k).wavenumber);
      solver(lane,
             FieldEquation<Complex>{Laplacian::scalar, lane[chi_guess], shift, row(lane, k, 0)});
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void open_layer(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/) const {
    double *now = lane[phi], *before = lane[phi1];
    worker.each(lane.nodes, [&](int l) {
      before[l] = now[l];
      now[l] = 0;
    });
    for (int k = 0; k < envelopes; ++k) {
      summarise(worker, lane, k);
      take_solution(worker, lane, k);
    }
    worker.sync();
    set_forces(worker, lane);
  }

  /// The gradient of Φ on the newest layer, for beams.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void measure_layer(const Worker& worker, const Lane& lane) const {
    if (lane.all.beams.moving.count() == 0) {
      return;
    }
    const Stencil derivative = lane.stencil(GridCoefficient::derivative_below);
    const double *now = lane[phi], *before = lane[phi1];
    double *dx = lane[phi_dx], *dzeta = lane[phi_dzeta], *half = lane[phi_half_dzeta];
    const double per_h = 1 / lane.h;
    worker.each(lane.nodes, [&](int l) {
      const double change = (now[l] - before[l]) * per_h;
      dx[l] = derivative(now, l);
      dzeta[l] = 1.5 * change - 0.5 * half[l];
      half[l] = change;
    });
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void record_layer(const Worker& worker, const Lane& lane, int slot) const {
    record_quads(worker, lane, Record::ponderomotive, slot, phi_dx, phi_dzeta, phi_dx);
  }

  /// Midway through the layer.
  template <class Use>
  KOKKOS_INLINE_FUNCTION void for_each_carrier(const Lane& lane, int node, const Use& use) const {
    for (int k = 0; k < envelopes; ++k) {
      if (!carriers(k).drives_at(lane.step.index)) {
        continue;
      }
      const Complex sum = row(lane, k, 1)[node] + row(lane, k, 2)[node];
      const Carrier& carrier = carriers(k);
      use(Oscillation{0.5 * carrier.wavenumber * Kokkos::abs(sum), carrier.wavenumber,
                      carrier.circular, carrier.along_y});
    }
  }

private:
  /// Lane, envelope, layers back, margin and nodes. The newest is at first the right-hand side.
  Array<Complex, 4> rows = along_xi("envelope_rows", envelopes, 3, row_stride());
  NodeField chi_guess = node_field(), chi_before = node_field();
  NodeField phi = node_field(), phi1 = node_field();
  NodeField phi_dx = node_field(), phi_dzeta = node_field(), phi_half_dzeta = node_field();
  History mean_phi = history("mean_phi");

  KOKKOS_INLINE_FUNCTION Complex* row(const Lane& lane, int k, int layers_back) const {
    return &rows(lane.id, k, layers_back, row_margin);
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void summarise(const Worker& worker, const Lane& lane, int k) const {
    const Complex *a = row(lane, k, 0), *a1 = row(lane, k, 1), *a2 = row(lane, k, 2);
    const double* volume = lane[GridCoefficient::volume];
    const Carrier carrier = carriers(k);
    const double per_h = 1 / lane.h;
    LayerSummary summary;
    summary.moments = light_moments(worker, lane, [&](int l) { return squared(a[l]); });
    summary.energy = worker.sum(lane.nodes, [&](int l) {
      return 0.5 * volume[l] * squared(slope(a[l], a1[l], a2[l], per_h, carrier.wavenumber));
    });
    if (worker.rank() == 0) {
      const double axis = carrier.axis.at(lane.z());
      summary.on_axis =
          std::sqrt(squared(lane.has_axis() ? a[0] : value_at(lane.all.mesh, a, axis)));
      summaries(lane.id, k, lane.layer) = summary;
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void take_solution(const Worker& worker, const Lane& lane, int k) const {
    const Stencil laplacian = stencil_of(lane, Laplacian::scalar);
    const double* chi = lane[chi_guess];
    const Complex* a = row(lane, k, 0);
    Complex *a1 = row(lane, k, 1), *a2 = row(lane, k, 2),
            *memory = &memories(lane.slab_layer(), k, 0);
    double* potential = lane[phi];
    const double per_h = 1 / lane.h, wavenumber = carriers(k).wavenumber;
    const double rate = next_rate_of(lane, carriers(k));
    const double half = carriers(k).drives_at(lane.step.index) ? 0.5 : 0;
    worker.each(carriers(k).present_at(lane.step.index) ? lane.nodes : 0, [&](int l) {
      memory[l] = 0.5 * (laplacian(a, l) - chi[l] * a[l]) +
                  rate * slope(a[l], a1[l], a2[l], per_h, wavenumber);
      potential[l] += half * squared(a[l]);
      a2[l] = a1[l];
      a1[l] = a[l];
    });
    if (lane.step.show_fields) {
      Complex* copy = &shown(lane.id, k, lane.slot, 0);
      worker.each(lane.nodes, [&](int l) { copy[l] = a[l]; });
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void set_forces(const Worker& worker, const Lane& lane) const {
    using Force = PonderomotiveForce;
    const Stencil derivative = lane.stencil(GridCoefficient::derivative_below);
    const double *now = lane[phi], *before = lane[phi1];
    JetQuad* forces = lane[ForcePlane::ponderomotive];
    const Past mean = lane.past(mean_phi);
    const double per_lag = lane.step.per_lag;
    worker.each(lane.nodes, [&](int l) {
      const double middle = 0.5 * (now[l] + before[l]);
      forces[l][Force::dx] = JetReal(0.5 * (derivative(now, l) + derivative(before, l)));
      forces[l][Force::phi] = JetReal(middle);
      forces[l][Force::phi_at_end] = JetReal(now[l]);
      forces[l][Force::ds] = JetReal(per_lag * (middle - mean[l]));
      mean.keep(l, middle);
    });
    worker.sync();
    if (lane.has_axis() && worker.rank() == 0) {
      forces[-1] = forces[1];
      forces[-1][Force::dx] = -forces[1][Force::dx];
    }
  }
};

} // namespace aqwake::kernels::envelope
