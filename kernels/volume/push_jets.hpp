#pragma once

#include "jet_batch.hpp"

namespace aqwake::kernels::volume {

/// Carries one part of a lane's jets across a layer, applies their ∂s terms and deposits them, as
/// kernels::JetPush does for a line.
///
/// The undisturbed density n obeys ∂ζn + ½∂s n = 0 by itself, so the flux is kept as q = Q − n:
///
///     ∂ζ q + ∂s(bQ − n/2) = 0
template <bool ponderomotive, bool aqsa, class Worker>
class JetPush {
public:
  KOKKOS_INLINE_FUNCTION JetPush(const Lane& lane, int part)
      : lane_(lane), part_(lane.own.parts(part)),
        setting_{lane.mesh, &lane.own.forces(lane.id, lane.start_of(0)),
                 ponderomotive ? &lane.own.potential(lane.id, lane.start_of(0)) : nullptr,
                 part_.charge_to_mass, JetReal(lane.all.physics.max_dz_dzeta)},
        at_rest_(density_at_rest(lane, part_)), sums_(lane.own.part_sums(lane.id, lane.slot, part)),
        grid_(&lane.own.deposits(lane.id, part_.grid, lane.start_of(0))) {}

  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker) const {
    Totals totals;
    const int end = (part_.first_tile + part_.tiles) * tile_jets;
    for (int first = part_.first_tile * tile_jets + worker.rank() * width; first < end;
         first += worker.size() * width) {
      if (lane_.layer == 1 && lane_.own.warm) {
        start_warm(first);
      }
      if constexpr (aqsa) {
        prefetch_history(first);
      }
      Batch batch;
      move(first, batch);
      if (part_.starts_empty) {
        take_in_newcomers(first, batch);
      }
      handle_rare(first, batch);
      if constexpr (aqsa) {
        blend(first, batch);
      }
      deposit(first, batch, totals);
    }
    const double kinetic = total_of(worker, totals.kinetic);
    const double carried = total_of(worker, totals.carried);
    const double flux = total_of(worker, totals.flux);
    if (worker.rank() == 0) {
      sums_.tally.kinetic = kinetic;
      sums_.carried = carried;
      sums_.electrons = part_.charge_to_mass < 0 ? flux : 0;
      if constexpr (Worker::alone) {
        lane_.own.touched(lane_.id, part_.grid) = totals.rows;
      }
    }
  }

private:
  static constexpr int width = Worker::alone ? tile_jets : 1;
  static constexpr JetReal max_substeps = 64;
  using Batch = JetBatch<ponderomotive, width>;
  using Own = Model<ponderomotive>;

  /// Of one thread's jets.
  struct Totals {
    double kinetic = 0, carried = 0, flux = 0;
    Rows rows{1 << 30, 0};
  };

  KOKKOS_FORCEINLINE_FUNCTION void start_warm(int first) const {
    const auto jets = jets_from(lane_, first);
    const auto homes = homes_from(lane_, first);
    for (int i = 0; i < width; ++i) {
      Jet jet = homes.get(i);
      const JetReal a = dz_dzeta<Own>(jet, 1 / (1 + jet.psi));
      jet.x = jet.y = 0;
      jets.set(i, jet, -at_rest_[first + i] * a / (1 + a));
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void prefetch_history(int first) const {
    constexpr int count = Worker::alone ? Arrays::components * tile_jets : 0;
    const int offset = jet_offset(first, Arrays::components);
    prefetch(&lane_.own.mean_jets(lane_.slab_layer(), offset), count);
    if (lane_.step.keeps_last) {
      prefetch(&lane_.own.last_jets(lane_.slab_layer(), offset), count);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void move(int first, Batch& batch) const {
    const auto jets = jets_from(lane_, first);
    const auto homes = homes_from(lane_, first);
    const JetReal* more = &lane_.own.substeps(lane_.id, first);
    const JetReal h = JetReal(lane_.h);
    const JetReal extra = vector_sum<JetReal>(width, [&](int i) {
      Jet jet = jets.get(i);
      jet.x += homes(JetComponent::x, i);
      jet.y += homes(JetComponent::y, i);
      batch.set(i, jet);
      batch.length[i] = h;
      batch.excursion[i] = 0;
      return more[i];
    });
    if (extra > 0) {
      vector_for(width, [&](int i) { batch.length[i] = h / (1 + more[i]); });
    }
    if constexpr (Worker::alone) {
      batch.substep(setting_, width);
      if (extra > 0) {
        batch.take_more(setting_, more);
      }
    } else {
      for (int left = static_cast<int>(extra); left >= 0; --left) {
        batch.substep(setting_, 1);
      }
    }
  }

  /// Position and momenta become the mean of old and new. Had the new felt this layer's guessed
  /// force, the field of a growing column would swing from layer to layer, ever wider.
  KOKKOS_FORCEINLINE_FUNCTION void take_in_newcomers(int first, Batch& batch) const {
    const auto homes = homes_from(lane_, first);
    const auto row = [&](Newcomers which) { return &lane_.own.newcomers(lane_.id, which, first); };
    const JetReal *share = row(Newcomers::share), *x = row(Newcomers::x), *y = row(Newcomers::y);
    vector_for(width, [&](int i) {
      batch.set(
          i, towards(batch.get(i),
                     {homes(JetComponent::x, i) + x[i], homes(JetComponent::y, i) + y[i], 0, 0, 0},
                     share[i]));
    });
  }

  /// Walls take a jet's energy and send it back. Fast jets are counted.
  KOKKOS_FORCEINLINE_FUNCTION void handle_rare(int first, Batch& batch) const {
    const Mesh& mesh = lane_.mesh;
    const auto low_x = JetReal(mesh.x.low), high_x = JetReal(mesh.x.high);
    const auto low_y = JetReal(mesh.y.low), high_y = JetReal(mesh.y.high);
    const auto beyond = [&](int i) {
      return at_least(at_least(low_x - batch.x[i], batch.x[i] - high_x),
                      at_least(low_y - batch.y[i], batch.y[i] - high_y));
    };
    const auto rarity = [&](int i) {
      const JetReal u = 1 + batch.psi[i];
      const JetReal fast = 1 + batch.px[i] * batch.px[i] + batch.py[i] * batch.py[i] - 5 * u * u;
      return at_least(at_least(beyond(i), fast), JetReal(0));
    };
    if (!(vector_sum<JetReal>(width, rarity) > 0)) {
      return;
    }
    for (int i = 0; i < width; ++i) {
      if (!(rarity(i) > 0)) {
        continue;
      }
      const Jet jet = batch.get(i);
      const JetReal a = dz_dzeta<Own>(jet, 1 / (1 + jet.psi));
      const double flux = homes_from(lane_, first)(JetComponent::flux, i) *
                          (at_rest_[first + i] + jets_from(lane_, first)(JetComponent::flux, i));
      if (beyond(i) > 0) {
        Worker::add(sums_.tally.wall,
                    flux * kinetic_energy(jet.psi, at_most(a, setting_.max_dz_dzeta)));
        batch.set(i, {at_most(at_least(jet.x, low_x), high_x),
                      at_most(at_least(jet.y, low_y), high_y), 0, 0, 0});
      } else if (flux > 0) {
        count_fast_jet<Worker>(sums_.tally, lane_.own.marks(lane_.id, first + i),
                               lane_.layer * lane_.h * a, a >= setting_.max_dz_dzeta,
                               jet.psi <= JetReal(least_u - 1), flux);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void blend(int first, Batch& batch) const {
    const auto jets = jets_from(lane_, first);
    const auto homes = homes_from(lane_, first);
    const int offset = jet_offset(first, Arrays::components);
    const Departures<float> mean{&lane_.own.mean_jets(lane_.slab_layer(), offset)};
    const Between<JetReal> at_rest = at_rest_;
    const JetReal h = JetReal(lane_.h), per_lag = JetReal(lane_.step.per_lag), half = 0.5;
    const JetReal density = JetReal(lane_.step.peak_density), most = setting_.max_dz_dzeta;
    const JetReal factor =
        part_.starts_empty ? 1 : JetReal(lane_.all.front.undisturbed(lane_.id).factor);
    vector_for(width, [&](int i) {
      Jet jet = batch.get(i);
      jet.x -= homes(JetComponent::x, i);
      jet.y -= homes(JetComponent::y, i);
      const Jet past = mean.get(i);
      const Fraction alike = likeness<Own>(jet, past, density);
      const JetReal rate = h * per_lag * alike.above, n = at_rest[first + i];
      const JetReal pull = (batch.excursion[i] + half * h) * per_lag * alike.above;
      jet = towards(jet, past, pull / (alike.below + pull));
      const JetReal a = at_most(dz_dzeta<Own>(jet, 1 / (1 + jet.psi)), most);
      const JetReal brought =
          alike.below * jets(JetComponent::flux, i) + rate * mean(JetComponent::flux, i);
      const JetReal q =
          at_least((factor * brought - rate * a * n) / (alike.below + rate * (a + half)), -n);
      jets(JetComponent::flux, i) = q;
      mean.set(i, jet, a * n + (a + half) * q);
      jet.x += homes(JetComponent::x, i);
      jet.y += homes(JetComponent::y, i);
      batch.set(i, jet);
    });
    if (!lane_.step.keeps_last) {
      return;
    }
    const Departures<float> last{&lane_.own.last_jets(lane_.slab_layer(), offset)};
    const auto lead = JetReal(lane_.step.lead);
    vector_for(width, [&](int i) { add_lead<Own, false>(mean, last, i, lead, density); });
  }

  /// It also plans the next layer's sub-steps. Each moves a jet by a cell at most, and changes its
  /// u by a bounded factor.
  KOKKOS_FORCEINLINE_FUNCTION void deposit(int first, const Batch& batch, Totals& totals) const {
    const auto jets = jets_from(lane_, first);
    const auto homes = homes_from(lane_, first);
    const Between<JetReal> at_rest = at_rest_;
    JetReal* more = &lane_.own.substeps(lane_.id, first);
    const JetReal h = JetReal(lane_.h), most = setting_.max_dz_dzeta, half = 0.5;
    DepositShapes<JetReal, width> shapes;
    shapes.locate(lane_.mesh, width, batch.x, batch.y);
    JetReal charge[width], flow[width], chi[width], energy[width];
    totals.kinetic += vector_sum<JetReal>(width, [&](int i) {
      Jet jet = batch.get(i);
      const JetReal per_u = 1 / (1 + jet.psi), a = at_most(dz_dzeta<Own>(jet, per_u), most);
      const JetReal q = jets(JetComponent::flux, i);
      charge[i] = homes(JetComponent::flux, i) * (at_rest[first + i] + q);
      flow[i] = charge[i] * (a + half);
      chi[i] = charge[i] * per_u;
      energy[i] = charge[i] * kinetic_energy(jet.psi, a);
      const JetReal cells = at_least(std::fabs(jet.px) * shapes.x.per_width[i],
                                     std::fabs(jet.py) * shapes.y.per_width[i]);
      const JetReal wanted = at_most(h * (cells + half * a) * per_u, max_substeps - 1);
      more[i] = JetReal(static_cast<int>(at_least(wanted, JetReal(0))));
      jet.x -= homes(JetComponent::x, i);
      jet.y -= homes(JetComponent::y, i);
      jets.set(i, jet, q);
      return energy[i] * a;
    });
    totals.carried += vector_sum<JetReal>(width, [&](int i) { return energy[i]; });
    totals.flux += vector_sum<JetReal>(width, [&](int i) { return charge[i]; });
    for (int i = 0; i < width; ++i) {
      shapes.template deposit<Worker>(i, grid_, charge[i], flow[i], chi[i], chi[i] * batch.px[i],
                                      chi[i] * batch.py[i]);
    }
    totals.rows = with_rows_of(shapes, totals.rows);
    if (part_.starts_empty) {
      shapes.locate(lane_.mesh, width, &homes(JetComponent::x, 0), &homes(JetComponent::y, 0));
      for (int i = 0; i < width; ++i) {
        if (const JetReal fed = homes(JetComponent::flux, i) * at_rest[first + i]; fed > 0) {
          const JetReal left = part_.charge_to_mass < 0 ? fed : -fed;
          shapes.each_node(
              i, [&](int k, JetReal share) { Worker::add(grid_[k].edge[0], share * left); });
        }
      }
      totals.rows = with_rows_of(shapes, totals.rows);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION static Rows with_rows_of(const DepositShapes<JetReal, width>& shapes,
                                                       Rows rows) {
    for (int i = 0; Worker::alone && i < width; ++i) {
      rows = {at_most(rows.first, shapes.x.first[i]), at_least(rows.end, shapes.x.first[i] + 3)};
    }
    return rows;
  }

  const Lane& lane_;
  Held<JetPart, width> part_;
  PushSetting setting_;
  Between<JetReal> at_rest_;
  JetSums& sums_;
  Pair<JetReal>* grid_;
};

template <bool ponderomotive, bool aqsa>
struct PushJets : PartKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int part) const {
    if (lane.own.parts(part).tiles > 0) {
      JetPush<ponderomotive, aqsa, Worker>(lane, part)(worker);
    }
  }
};

} // namespace aqwake::kernels::volume
