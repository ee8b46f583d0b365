#pragma once

#include "lines.hpp"

namespace aqwake::kernels::trapping {

/// Takes fast electrons through a layer, inside the sweep and by the jets' equations.
///
/// Unlike a jet, such an electron has its own s, which grows at b = (1 + p⊥² + Φ)/(2u²). A step
/// takes it from the step before to its own position. There it waits, in whichever layer it is,
/// for the next. It deposits on the jets' grid, χ included, so it is as implicit as a jet, and is
/// never averaged with another.
///
/// ρ − j_z and j⊥ are means over its path, and (ρ + j_z)/2 is put where it arrives. That conserves
/// charge. In a long step too few arrive for that, and the last is a mean over the path too.
template <class Grid, class Worker>
class FastElectrons {
public:
  /// Those that are added fly to ζ = `end`, or to this step's s if that comes first. Where
  /// `tally` is null they only change their place and momenta, and their s stays.
  KOKKOS_INLINE_FUNCTION FastElectrons(const Lane& lane, const Grid& grid, double end,
                                       FastTally* tally)
      : lane_(lane), grid_(grid), end_(end), tally_(tally),
        per_ds_(1 / (lane.step.s - lane.step.s_before)), density_(lane.step.peak_density),
        at_arrival_(at_most(at_least(2 - std::sqrt(density_) / per_ds_, 0.0), 1.0)) {}

  KOKKOS_INLINE_FUNCTION void add(BeamParticle& p) {
    const int i = count_++;
    const double u = p.gamma - p.pz;
    // What γ has beyond its momenta is the quiver.
    const double quiver = at_least(u * (p.gamma + p.pz) - 1 - p.px * p.px - p.py * p.py, 0.0);
    batch_.set(i, {JetReal(p.x), JetReal(p.y), JetReal(p.px), JetReal(p.py), JetReal(u - 1),
                   JetReal(quiver)});
    particles_[i] = &p;
    weight_[i] = p.weight;
    zeta_left_[i] = end_ - p.zeta;
    s_left_[i] = tally_ != nullptr ? lane_.step.s - p.s : 1e100;
    while (count_ == width) {
      substep();
    }
  }

  KOKKOS_INLINE_FUNCTION void finish() {
    while (count_ > 0) {
      substep();
    }
  }

private:
  static constexpr int width = Worker::alone ? tile_jets : 1;
  using Model = typename Grid::Model;
  using Batch = typename Grid::template Batch<width>;

  /// Of all that are under way; then it lets go of those that are done.
  KOKKOS_INLINE_FUNCTION void substep() {
    const double per_dx = lane_.all.mesh.per_dx, density = density_;
    Batch before = batch_;
    vector_for(count_, [&](int i) {
      const Jet jet = batch_.get(i);
      const JetReal per_u = 1 / (1 + jet.psi);
      const double b = dz_dzeta<Model>(jet, per_u) + 0.5;
      // Half a cell or so, and a small phase of the oscillation in an ion channel.
      const double rate = at_least(1.5 * (std::fabs(jet.px) + std::fabs(jet.py)) * per_dx * per_u,
                                   8 * std::sqrt(density * b * per_u));
      const double to_arrival = s_left_[i] / b, left = at_most(zeta_left_[i], to_arrival);
      const double count = static_cast<int>(at_most(left * rate, 1e6)) + 1;
      const double length = left / count;
      batch_.length[i] = JetReal(length);
      batch_.excursion[i] = 0;
      s_left_[i] = length >= to_arrival ? 0 : s_left_[i];
      zeta_left_[i] -= length;
    });
    grid_.substep(batch_, count_);
    vector_for(count_, [&](int i) { s_left_[i] -= batch_.excursion[i] + 0.5 * batch_.length[i]; });
    if (tally_ != nullptr) {
      deposit_paths(before);
    }
    for (int i = count_ - 1; i >= 0; --i) {
      if (Jet jet = batch_.get(i); grid_.turn_back(jet)) {
        stop_at_wall(i, jet);
      }
      if (!(zeta_left_[i] > 0 && s_left_[i] > 0)) {
        let_go(i);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void deposit_paths(const Batch& before) {
    Amounts<width> amounts;
    const JetReal* flux = amounts.flux;
    JetReal energy[width], forward[width];
    const double per_cell = per_ds_ / lane_.h;
    const auto at_arrival = JetReal(at_arrival_);
    vector_for(count_, [&](int i) {
      const Jet from = before.get(i), to = batch_.get(i);
      const JetReal half = 0.5, px = half * (from.px + to.px), py = half * (from.py + to.py);
      const JetReal psi = half * (from.psi + to.psi);
      const JetReal a = batch_.excursion[i] / at_least(batch_.length[i], JetReal(1e-30));
      amounts.x[i] = half * (from.x + to.x);
      amounts.y[i] = half * (from.y + to.y);
      amounts.flux[i] = JetReal(weight_[i] * per_cell) * batch_.length[i];
      amounts.chi[i] = flux[i] / (1 + psi);
      amounts.jx[i] = amounts.chi[i] * px;
      amounts.jy[i] = amounts.chi[i] * py;
      amounts.jz[i] = flux[i] * (a - at_arrival * (a + half));
      energy[i] = flux[i] * kinetic_energy(psi, a);
      forward[i] = a;
    });
    grid_.template deposit<Worker>(amounts, count_);
    tally_->flux += vector_sum<double>(count_, [&](int i) { return flux[i]; });
    tally_->carried += vector_sum<double>(count_, [&](int i) { return energy[i]; });
    tally_->stored +=
        lane_.h * vector_sum<double>(count_, [&](int i) { return energy[i] * forward[i]; });
  }

  /// Walls take its energy, as they take a jet's.
  KOKKOS_INLINE_FUNCTION void stop_at_wall(int i, const Jet& jet) {
    if (tally_ != nullptr) {
      tally_->to_wall +=
          weight_[i] * per_ds_ * kinetic_energy(jet.psi, dz_dzeta<Model>(jet, 1 / (1 + jet.psi)));
    }
    batch_.set(i, {jet.x, jet.y, 0, 0, 0, jet.quiver});
  }

  KOKKOS_INLINE_FUNCTION void let_go(int i) {
    BeamParticle& p = *particles_[i];
    const Jet jet = batch_.get(i);
    const double u = 1 + jet.psi;
    p.x = jet.x;
    p.y = Model::has_y ? jet.y : p.y;
    p.px = jet.px;
    p.py = jet.py;
    p.pz = u * dz_dzeta<Model>(jet, 1 / (1 + jet.psi));
    p.gamma = p.pz + u;
    p.zeta = end_;
    if (tally_ != nullptr && s_left_[i] > 0) {
      p.s = at_most(lane_.step.s - s_left_[i], lane_.step.s - 1e-9 / per_ds_);
    } else if (tally_ != nullptr) {
      p.s = lane_.step.s;
      p.zeta -= at_least(zeta_left_[i], 1e-6 * lane_.h);
      const auto flux = JetReal(at_arrival_ * p.weight / lane_.h);
      Amounts<1> arrival{{jet.x}, {jet.y}, {0}, {flux}, {0}, {0}, {0}};
      grid_.template deposit<Worker>(arrival, 1);
    }
    const int last = --count_;
    batch_.set(i, batch_.get(last));
    particles_[i] = particles_[last];
    weight_[i] = weight_[last];
    zeta_left_[i] = zeta_left_[last];
    s_left_[i] = s_left_[last];
  }

  Batch batch_{};
  BeamParticle* particles_[width];
  double weight_[width], zeta_left_[width], s_left_[width];
  int count_ = 0;
  const Lane& lane_;
  const Grid& grid_;
  double end_;
  FastTally* tally_;
  double per_ds_, density_, at_arrival_;
};

} // namespace aqwake::kernels::trapping
