#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/jets/jet_batch.hpp"
#include "settings.hpp"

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
template <class Model, class Worker>
class FastElectrons {
public:
  /// `in_plane` are the forces on the layer itself, which is the middle of a particle's cell.
  /// Those that are added fly to ζ = `end`, or to this step's s if that comes first. Where
  /// `tally` is null they only change their place and momenta, and their s stays.
  KOKKOS_INLINE_FUNCTION FastElectrons(const Lane& lane, const JetQuad* in_plane, double end,
                                       FastTally* tally)
      : lane_(lane), setting_{lane.all.mesh,
                              in_plane,
                              lane[ForcePlane::out_of_plane],
                              lane[ForcePlane::ponderomotive],
                              -1,
                              JetReal(1e6)},
        end_(end), tally_(tally), per_ds_(1 / (lane.step.s - lane.step.s_before)),
        density_(lane.step.peak_density),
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

  /// Of all that are under way; then it lets go of those that are done.
  KOKKOS_INLINE_FUNCTION void substep() {
    const double per_dx = setting_.mesh.per_dx, density = density_;
    JetBatch<Model, width> before = batch_;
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
      batch_.per_u[i] = per_u;
      batch_.length[i] = JetReal(length);
      batch_.excursion[i] = batch_.remaining[i] = 0;
      s_left_[i] = length >= to_arrival ? 0 : s_left_[i];
      zeta_left_[i] -= length;
    });
    batch_.substep(setting_, count_);
    vector_for(count_, [&](int i) { s_left_[i] -= batch_.excursion[i] + 0.5 * batch_.length[i]; });
    if (tally_ != nullptr) {
      deposit_paths(before);
    }
    for (int i = count_ - 1; i >= 0; --i) {
      const RadialFrame frame = frame_of<Model>(batch_.x[i], Model::has_y ? batch_.y[i] : 0);
      if (frame.distance > setting_.mesh.jet_wall) {
        turn_back(i, frame);
      }
      if (!(zeta_left_[i] > 0 && s_left_[i] > 0)) {
        let_go(i);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Shape<JetReal> shape_of(const RadialFrame& frame) const {
    return shape_at<Model::geometry>(
        setting_.mesh, at_most(frame.distance, JetReal(setting_.mesh.jet_wall)), frame.cos);
  }

  KOKKOS_FORCEINLINE_FUNCTION void deposit_paths(const JetBatch<Model, width>& before) {
    ShapeBatch<width> shapes;
    JetReal current_x[width], current_y[width], current_z[width], chi[width], flux[width];
    JetReal energy[width], forward[width];
    const double per_cell = per_ds_ / lane_.h;
    const auto at_arrival = JetReal(at_arrival_);
    vector_for(count_, [&](int i) {
      const Jet from = before.get(i), to = batch_.get(i);
      const JetReal half = 0.5, px = half * (from.px + to.px), py = half * (from.py + to.py);
      const JetReal psi = half * (from.psi + to.psi);
      const JetReal a = batch_.excursion[i] / at_least(batch_.length[i], JetReal(1e-30));
      const RadialFrame frame = frame_of<Model>(half * (from.x + to.x), half * (from.y + to.y));
      const JetReal cos = Model::round ? frame.cos : 1;
      shapes.set(i, shape_of(frame));
      flux[i] = JetReal(weight_[i] * per_cell) * batch_.length[i];
      chi[i] = flux[i] / (1 + psi);
      current_x[i] = chi[i] * (cos * px + frame.sin * py);
      current_y[i] = chi[i] * (cos * py - frame.sin * px);
      current_z[i] = flux[i] * (a - at_arrival * (a + half));
      energy[i] = flux[i] * kinetic_energy(psi, a);
      forward[i] = a;
    });
    for (int i = 0; i < count_; ++i) {
      deposit({shapes.node[i], shapes.below[i], shapes.at[i], shapes.above[i]},
              {{current_x[i], current_z[i], chi[i], current_z[i] + flux[i]}}, current_y[i]);
    }
    tally_->flux += vector_sum<double>(count_, [&](int i) { return flux[i]; });
    tally_->carried += vector_sum<double>(count_, [&](int i) { return energy[i]; });
    tally_->stored +=
        lane_.h * vector_sum<double>(count_, [&](int i) { return energy[i] * forward[i]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION void deposit(const Shape<JetReal>& shape, const JetQuad& amounts,
                                           JetReal current_y) const {
    JetQuad* near = &lane_.all.jets.deposits(lane_.id, 0, shape.node);
    const JetReal shares[] = {shape.below, shape.at, shape.above};
    for (int node = 0; node < 3; ++node) {
      if constexpr (Worker::alone) {
        Packed<JetReal>(near[node]).add(shares[node], Packed<JetReal>(amounts)).store(near[node]);
      } else {
        for (int k = 0; k < 4; ++k) {
          Worker::add(near[node][k], shares[node] * amounts[k]);
        }
      }
      if (lane_.all.physics.out_of_plane) {
        Worker::add(lane_.all.jets.deposits_y(lane_.id, 0, shape.node + node),
                    shares[node] * current_y);
      }
    }
  }

  /// Walls take its energy, as they take a jet's.
  KOKKOS_INLINE_FUNCTION void turn_back(int i, const RadialFrame& frame) {
    const Jet jet = batch_.get(i);
    if (tally_ != nullptr) {
      tally_->to_wall +=
          weight_[i] * per_ds_ * kinetic_energy(jet.psi, dz_dzeta<Model>(jet, 1 / (1 + jet.psi)));
    }
    const JetReal inside =
        at_least(JetReal(2 * setting_.mesh.jet_wall) - frame.distance, JetReal(0));
    batch_.set(i, {inside * frame.cos, inside * frame.sin, 0, 0, 0, jet.quiver});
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
      deposit(shape_of(frame_of<Model>(jet.x, jet.y)), {{0, flux, 0, flux}}, 0);
    }
    const int last = --count_;
    batch_.set(i, batch_.get(last));
    particles_[i] = particles_[last];
    weight_[i] = weight_[last];
    zeta_left_[i] = zeta_left_[last];
    s_left_[i] = s_left_[last];
  }

  JetBatch<Model, width> batch_{};
  BeamParticle* particles_[width];
  double weight_[width], zeta_left_[width], s_left_[width];
  int count_ = 0;
  const Lane& lane_;
  PushSetting setting_;
  double end_;
  FastTally* tally_;
  double per_ds_, density_, at_arrival_;
};

} // namespace aqwake::kernels::trapping
