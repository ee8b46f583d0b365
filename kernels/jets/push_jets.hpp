#pragma once

#include "deposit.hpp"
#include "kernels/core/lane.hpp"
#include "push_mode.hpp"
#include "stored_jets.hpp"

namespace aqwake::kernels {

/// Carries one part of a lane's jets across a layer, applies their ∂s terms and deposits them.
///
/// A jet's particles move through s at b = a + α. With f̄ and ℓ as in kernels::Step and
/// c = ∫b dζ/ℓ, the implicit ∂s terms are
///
///     f += (f̄ − f)·c/(1 + c)      Q ← (Q + Δζ·mean(bQ)/ℓ)/(1 + b Δζ/ℓ)
///
/// The light-front scheme fades them out for a jet that is unlike its history; see `likeness`.
/// The paper's scheme treats Q like the others, which does not conserve charge.
template <class Model, bool aqsa, class Worker>
class JetPush {
public:
  KOKKOS_INLINE_FUNCTION JetPush(const Lane& lane, int part, PushMode mode)
      : setting_{lane.all.mesh,
                 lane[ForcePlane::in_plane],
                 lane[ForcePlane::out_of_plane],
                 lane[ForcePlane::ponderomotive],
                 lane.all.jets.parts(part).charge_to_mass,
                 JetReal(lane.all.physics.max_dz_dzeta)},
        part_(lane.all.jets.parts(part)), mode_(mode), paper_(lane.all.physics.paper), h_(lane.h),
        per_lag_(lane.step.per_lag), blend_(mode.keep ? lane.step.blend : 0),
        zeta_(lane.layer * lane.h), jets_(&lane.all.jets.state(lane.id, 0)),
        history_(aqsa && part_.tiles > 0 ? &lane.all.jets.mean(lane.slab_layer(), 0) : nullptr),
        last_(lane.step.keeps_last && part_.tiles > 0 ? &lane.all.jets.last(lane.slab_layer(), 0)
                                                      : nullptr),
        tilt_(lane.all.physics.tilt), lead_(lane.step.lead),
        factor_(tilt_ > 0 ? lane.all.front.undisturbed(lane.id).factor : 1),
        density_(lane.step.peak_density), marks_(&lane.all.jets.marks(lane.id, 0)),
        tally_(lane.all.jets.tallies(lane.id, part)) {}

  template <class Grid>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Grid& grid) const {
    const int first = part_.first_tile * tile_jets;
    const int batches = part_.tiles * tile_jets / width;
    double kinetic = 0;
    if constexpr (Worker::alone) {
      for (int batch = 0; batch < batches; ++batch) {
        kinetic += push(first + batch * width, grid);
      }
    } else {
      kinetic = worker.sum(batches, [&](int batch) { return push(first + batch, grid); });
    }
    if (mode_.keep && worker.rank() == 0) {
      tally_.kinetic += kinetic;
    }
  }

private:
  static constexpr int width = Worker::alone ? tile_jets : 1;
  static constexpr int tile_size = tile_jets * Model::components;
  static constexpr JetReal max_substeps = 64;
  using Batch = JetBatch<Model, width>;

  using Stored = StoredJets<Model>;

  KOKKOS_FORCEINLINE_FUNCTION void add_leads(const Stored& history, const Stored& last) const {
    const JetReal lead = lead_, density = density_;
    vector_for(width, [&](int i) { add_lead<Model, true>(history, last, i, lead, density); });
  }

  /// Returns Σ Q a (γ − 1), the kinetic energy that crosses the plane s.
  template <class Grid>
  KOKKOS_FORCEINLINE_FUNCTION JetReal push(int first, const Grid& grid) const {
    const int offset = jet_offset(first, Model::components);
    const Stored jets{jets_ + offset};
    Batch batch;
    const Stored history{aqsa ? history_ + offset : nullptr};
    move(jets, history, batch);
    if (vector_sum<JetReal>(width, [&](int i) { return rarity(batch.get(i)); }) > 0) {
      for (int i = 0; i < width; ++i) {
        if (rarity(batch.get(i)) > 0) {
          batch.set(i, handle_rare(batch.get(i), jets(JetComponent::flux, i), first + i));
        }
      }
    }
    if (!aqsa || tilt_ == 0) {
      return mode_.keep ? settle<true, false>(batch, jets, history, grid)
                        : settle<false, false>(batch, jets, history, grid);
    }
    const JetReal kinetic = settle<true, aqsa>(batch, jets, history, grid);
    if (last_ != nullptr) {
      add_leads(history, Stored{last_ + offset});
    }
    return kinetic;
  }

  /// A sub-step moves a jet by half a cell at most, and changes its u by a bounded factor.
  KOKKOS_FORCEINLINE_FUNCTION void move(const Stored& jets, const Stored& history,
                                        Batch& batch) const {
    const JetReal h = h_;
    const JetReal cells = 2 * h * JetReal(setting_.mesh.per_dx);
    const JetReal most = setting_.max_dz_dzeta;
    const JetReal extra = vector_sum<JetReal>(width, [&](int i) {
      const Jet jet = jets.get(i);
      const JetReal per_u = 1 / (1 + jet.psi);
      const JetReal speed = std::fabs(jet.px) + (Model::has_y ? std::fabs(jet.py) : 0);
      const JetReal a = at_most(dz_dzeta<Model>(jet, per_u), most);
      const JetReal wanted = (cells * speed + JetReal(0.5) * h * a) * per_u;
      const auto more =
          JetReal(static_cast<int>(at_least(at_most(wanted, max_substeps - 1), JetReal(0))));
      batch.set(i, jet);
      batch.per_u[i] = per_u;
      batch.remaining[i] = 1 + more;
      batch.length[i] = h;
      batch.excursion[i] = 0;
      return more;
    });
    if (extra > 0) {
      vector_for(width, [&](int i) { batch.length[i] = h / batch.remaining[i]; });
    }
    batch.substep(setting_, width, aqsa ? history.first + tile_size : nullptr);
    if (extra > 0) {
      batch.finish_substeps(setting_);
    }
  }

  /// Positive for a jet beyond the wall or with a > 2, and else zero.
  KOKKOS_FORCEINLINE_FUNCTION JetReal rarity(const Jet& jet) const {
    const auto wall = JetReal(setting_.mesh.jet_wall);
    const JetReal u = 1 + jet.psi;
    const JetReal beyond = jet.x * jet.x + jet.y * jet.y - wall * wall;
    const JetReal fast = 1 + jet.px * jet.px + jet.py * jet.py - 5 * u * u;
    return at_least(at_least(beyond, fast), JetReal(0));
  }

  /// Walls take a jet's energy and send it back.
  KOKKOS_INLINE_FUNCTION Jet handle_rare(const Jet& jet, JetReal flux, int index) const {
    const JetReal a = dz_dzeta<Model>(jet, 1 / (1 + jet.psi));
    const RadialFrame frame = frame_of<Model>(jet.x, jet.y);
    const auto wall = JetReal(setting_.mesh.jet_wall);
    if (frame.distance > wall) {
      if (mode_.keep) {
        Worker::add(tally_.wall, double{flux * kinetic_energy(jet.psi, a)});
      }
      const JetReal distance = at_least(2 * wall - frame.distance, JetReal(0));
      return {distance * frame.cos, distance * frame.sin, 0, 0, 0};
    }
    if (mode_.keep && flux != 0) {
      count_fast_jet<Worker>(tally_, marks_[index], zeta_ * a, a >= setting_.max_dz_dzeta,
                             jet.psi <= JetReal(least_u - 1), std::fabs(double{flux}));
    }
    return jet;
  }

  template <bool keep, bool tilted, class Grid>
  KOKKOS_FORCEINLINE_FUNCTION JetReal settle(const Batch& batch, const Stored& jets,
                                             const Stored& history, const Grid& grid) const {
    ShapeBatch<width> shapes;
    JetReal current_x[width], current_y[width], current_z[width], chi[width], charge[width];
    const Mesh mesh = setting_.mesh;
    const JetReal most = setting_.max_dz_dzeta;
    const JetReal per_lag = per_lag_;
    const JetReal blend = blend_;
    const JetReal h = h_, tilt = tilted ? tilt_ : 0, factor = tilted ? factor_ : 1;
    [[maybe_unused]] const JetReal density = density_;
    const JetReal conserved = !tilted && paper_ ? 0 : 1;
    const JetReal kinetic = vector_sum<JetReal>(width, [&](int i) {
      Jet jet = batch.get(i);
      JetReal flux = jets(JetComponent::flux, i);
      JetReal rate = 0, pull = 0;
      Fraction alike;
      if constexpr (tilted) {
        alike = likeness<Model>(jet, history.get(i), density);
      }
      if constexpr (aqsa) {
        rate = h * per_lag * alike.above;
        pull = (batch.excursion[i] + tilt * h) * per_lag * alike.above;
        jet = towards(jet, history.get(i), pull / (alike.below + pull));
      }
      const JetReal per_u = 1 / (1 + jet.psi);
      const JetReal a = at_most(dz_dzeta<Model>(jet, per_u), most);
      if constexpr (aqsa) {
        const JetReal mean = history(JetComponent::flux, i);
        const JetReal carried = conserved * (a + tilt) + (1 - conserved);
        const JetReal inflow = conserved * rate + (1 - conserved) * pull;
        flux = factor * (alike.below * flux + inflow * mean) / (alike.below + inflow * carried);
        if constexpr (keep) {
          history.set(i, towards(history.get(i), jet, blend),
                      mean + blend * (carried * flux - mean));
        }
      }
      if constexpr (keep) {
        jets.set(i, jet, flux);
      }
      const RadialFrame frame = frame_of<Model>(jet.x, jet.y);
      const JetReal distance = at_most(frame.distance, JetReal(mesh.jet_wall));
      shapes.set(i, shape_at<Model::geometry>(mesh, distance, frame.cos));
      JetReal along = jet.px;
      JetReal across = jet.py;
      if constexpr (Model::has_y) {
        along = frame.cos * jet.px + frame.sin * jet.py;
        across = frame.cos * jet.py - frame.sin * jet.px;
      } else if constexpr (Model::round) {
        along *= frame.cos;
      }
      current_x[i] = flux * per_u * along;
      current_y[i] = flux * per_u * across;
      current_z[i] = flux * a;
      chi[i] = flux * per_u;
      charge[i] = flux * a + flux;
      return flux * a * kinetic_energy(jet.psi, a);
    });
    if (mode_.deposit) {
      [[maybe_unused]] const JetReal* needed_next =
          last_ != nullptr ? last_ + (jets.first - jets_) : jets.first;
      for (int i = 0; i < width; ++i) {
        prefetch(jets.first + tile_size + i * Model::components);
        if constexpr (tilted) {
          prefetch(needed_next + i * Model::components);
        }
        grid.add(shapes, i, {current_x[i], current_z[i], chi[i], charge[i]});
        if constexpr (Model::out_of_plane) {
          grid.add_y(shapes, i, current_y[i]);
        }
      }
    }
    return kinetic;
  }

  PushSetting setting_;
  JetPart part_;
  PushMode mode_;
  bool paper_;
  JetReal h_, per_lag_, blend_;
  double zeta_;
  JetReal* jets_;
  JetReal *history_, *last_;
  JetReal tilt_, lead_, factor_, density_;
  std::uint8_t* marks_;
  JetTally& tally_;
};

KOKKOS_INLINE_FUNCTION OwnGrid grid_of(const Lane& lane, int part) {
  const int grid = lane.all.jets.parts(part).grid;
  return {&lane.all.jets.deposits(lane.id, grid, 1), &lane.all.jets.deposits_y(lane.id, grid, 1)};
}

/// Calls `use(JetModel, std::bool_constant<aqsa>)` for the model that `physics` describes.
template <class Use>
void with_jet_model(const Physics& physics, const Use& use) {
  with_geometry(physics.geometry, [&](auto geometry) {
    with_flag(physics.out_of_plane, [&](auto out_of_plane) {
      with_flag(physics.ponderomotive, [&](auto ponderomotive) {
        using Model = JetModel<decltype(geometry)::value, decltype(out_of_plane)::value,
                               decltype(ponderomotive)::value>;
        with_flag(physics.aqsa, [&](auto aqsa) { use(Model{}, aqsa); });
      });
    });
  });
}

} // namespace aqwake::kernels
