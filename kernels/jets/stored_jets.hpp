#pragma once

#include "jet_motion.hpp"

namespace aqwake::kernels {

/// Jets i = 0, 1, ... from some place in a tile.
template <class Model>
struct StoredJets {
  JetReal* first;

  KOKKOS_FORCEINLINE_FUNCTION JetReal& operator()(JetComponent component, int i) const {
    return first[static_cast<int>(component) * tile_jets + i];
  }
  KOKKOS_FORCEINLINE_FUNCTION Jet get(int i) const {
    const auto& at = *this;
    return {at(JetComponent::x, i), Model::has_y ? at(JetComponent::y, i) : 0,
            at(JetComponent::px, i), Model::out_of_plane ? at(JetComponent::py, i) : 0,
            at(JetComponent::psi, i)};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Jet& jet, JetReal flux) const {
    const auto& at = *this;
    at(JetComponent::x, i) = jet.x;
    at(JetComponent::px, i) = jet.px;
    at(JetComponent::psi, i) = jet.psi;
    at(JetComponent::flux, i) = flux;
    if constexpr (Model::out_of_plane) {
      at(JetComponent::py, i) = jet.py;
    }
    if constexpr (Model::has_y) {
      at(JetComponent::y, i) = jet.y;
    }
  }
};

KOKKOS_FORCEINLINE_FUNCTION Jet towards(const Jet& from, const Jet& to, JetReal part) {
  return {from.x + part * (to.x - from.x),       from.y + part * (to.y - from.y),
          from.px + part * (to.px - from.px),    from.py + part * (to.py - from.py),
          from.psi + part * (to.psi - from.psi), from.quiver};
}

/// Left undivided, so that it can share a division.
struct Fraction {
  JetReal above = 1, below = 1;
};

/// One for a jet that is close to the same jet of another step, and zero if they have parted, as
/// they do behind a spike. A difference between them then says nothing about ∂s, and their mean
/// is a jet with less energy than either, which may lie on the axis between them. It is a half
/// at a distance of one skin depth, one mc or a factor of about e in u.
template <class Model>
KOKKOS_FORCEINLINE_FUNCTION Fraction likeness(const Jet& one, const Jet& other, JetReal density) {
  const auto squared = [](JetReal value) { return value * value; };
  JetReal apart = density * squared(one.x - other.x) + squared(one.px - other.px);
  if constexpr (Model::out_of_plane) {
    apart += density * squared(one.y - other.y) + squared(one.py - other.py);
  }
  const JetReal both_u = (1 + one.psi) * (1 + other.psi);
  const JetReal alike = squared(both_u);
  return {alike, alike + squared(apart * both_u + squared(one.psi - other.psi))};
}

/// Turns a history that holds this step's jet i into the f̄ of a difference of second order, and
/// keeps the jet in `last`. A flux that is `whole`, and no departure from rest, stays positive.
template <class Model, bool whole, class Stored>
KOKKOS_FORCEINLINE_FUNCTION void add_lead(const Stored& history, const Stored& last, int i,
                                          JetReal lead, JetReal density) {
  const Jet now = history.get(i), before = last.get(i);
  const JetReal flux = history(JetComponent::flux, i);
  const Fraction alike = likeness<Model>(now, before, density);
  const JetReal part = lead * alike.above / alike.below;
  Jet ahead = towards(now, before, -part);
  ahead.psi = at_least(ahead.psi, JetReal(least_u - 1));
  const JetReal flux_ahead = flux + part * (flux - last(JetComponent::flux, i));
  history.set(i, ahead, whole ? at_least(flux_ahead, JetReal(0)) : flux_ahead);
  last.set(i, now, flux);
}

/// Notes a jet's ζ·a, and counts it once as capped and once as lost. Its `mark` tells which it has
/// been.
template <class Worker>
KOKKOS_INLINE_FUNCTION void count_fast_jet(JetTally& tally, std::uint8_t& mark, double reach,
                                           bool capped, bool lost, double flux) {
  Worker::raise(tally.fastest, reach);
  const int seen = mark;
  const int fresh = (int{capped} | int{lost} << 1) & ~seen;
  if (fresh != 0) {
    mark = static_cast<std::uint8_t>(seen | fresh);
    Worker::add(tally.capped, double(fresh & 1));
    Worker::add(tally.lost, double(fresh >> 1));
    Worker::add(tally.capped_flux, seen == 0 ? flux : 0.0);
  }
}

} // namespace aqwake::kernels
