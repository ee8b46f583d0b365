#pragma once

#include "kernels.hpp"
#include "kernels/volume/fields.hpp"
#include "kernels/volume/light.hpp"
#include "kernels/volume/module.hpp"

namespace aqwake::kernels::resolved_laser {

/// The same in a volume, where the pulses are part of C. Their vector potential A, with ∂ζA = −C,
/// gives their B_z as curl A, which is started as C is.
class Volume : public volume::Module {
public:
  explicit Volume(Registry& registry) : Module(registry, uses<Settings>(registry)) {}

  Settings settings = sizes().modules.get<Settings>();
  /// As in Kernels.
  Array<PulseAxis> axes = shared("laser_axes", settings.lasers);
  Array<LightMoments, 3> moments = along_xi("laser_moments", sizes().layers + 1, 2);
  Array<double, 4> on_axis = along_xi("laser_on_axis", settings.lasers, sizes().layers + 1, 2);

  struct TakeOut {};
  struct PutBack {};
  struct Remember {};
  struct TakeOutBz {};
  struct PutBackBz {};
  struct FilterEz {};
  struct Measure {};
  struct SumRows {};

  template <class Run>
  void before_wave(Run& launch) const {
    at_start<TakeOut>(launch);
  }
  template <class Run>
  void after_wave(Run& launch) const {
    at_start<PutBack>(launch);
    at_start<Remember>(launch);
  }
  template <class Run>
  void before_direct(Run& launch) const {
    at_start<TakeOutBz>(launch);
  }
  template <class Run>
  void after_direct(Run& launch) const {
    at_start<PutBackBz>(launch);
    launch(volume::Stage<Volume, FilterEz>{});
  }
  template <class Run>
  void after_record(Run& launch, int slot) const {
    if (slot > 0) {
      launch(volume::Stage<Volume, Measure>{});
      launch(volume::Stage<Volume, SumRows, volume::LaneKernel<volume::Phase::fields>>{});
    }
  }

  KOKKOS_INLINE_FUNCTION double extra_shift(const Lane& lane) const {
    return is_fresh(lane.step) ? 3 * (settings.start_rate / lane.h) : 0;
  }

  /// Changes the equations for C into those for its wake. The pulse's current −χA leaves −A∂ζχ in
  /// their source, which is taken out as well.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(TakeOut, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    for (int c = 0; c < 2 && is_fresh(lane.step); ++c) {
      const volume::Past pulse = lane.past(volume::Kept::wave, i, c);
      const double *chi = lane.row(Work::chi, i, c), *chi1 = lane.row(Carried::chi1, i, c);
      const double *wake1 = row(lane, Own::wake1, i, c), *wake2 = row(lane, Own::wake2, i, c);
      double *potential = row(lane, Own::potential, i, c), *middle = row(lane, Own::middle, i, c);
      double *pulse1 = row(lane, Own::pulse1, i, c), *rest1 = row(lane, Own::rest1, i, c),
             *source = row(lane, Own::source, i, c);
      double *right = lane.row(Work::source, i, c), *guess = lane.row(Work::c, i, c);
      const double h = lane.h, rate = settings.start_rate / h;
      worker.each(lane.mesh.y.cells, [&](int j) {
        middle[j] = potential[j] - 0.25 * h * (pulse[j] + pulse1[j]);
        potential[j] = 2 * middle[j] - potential[j];
        const double rest = -middle[j] * (chi[j] - chi1[j]) / h;
        source[j] = right[j] + pulse[j]; // it was assembled with the pulse as its memory
        right[j] = source[j] + rate * (wake2[j] - 4 * wake1[j]) - 1.5 * rest + 0.5 * rest1[j];
        guess[j] = 2 * wake1[j] - wake2[j];
        pulse1[j] = pulse[j];
        rest1[j] = rest;
      });
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(PutBack, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    for (int c = 0; c < 2 && is_fresh(lane.step); ++c) {
      const double* pulse = row(lane, Own::pulse1, i, c);
      double *f = lane.row(Work::c, i, c), *wake1 = row(lane, Own::wake1, i, c),
             *wake2 = row(lane, Own::wake2, i, c);
      worker.each(lane.mesh.y.cells, [&](int j) {
        wake2[j] = wake1[j];
        wake1[j] = f[j];
        f[j] += pulse[j];
      });
    }
  }

  /// Leaves the memory from which the wave equation recovers what is left of the true one, and
  /// gives W the pulse's ∂sC = −(Δ⊥ − χ)A/2.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Remember, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    for (int c = 0; c < 2 && is_fresh(lane.step); ++c) {
      const volume::Line x = lane.mesh.x.line(c == 0), y = lane.mesh.y.line(c == 1);
      const double *f = lane.row(Work::c, i, c), *source = row(lane, Own::source, i, c),
                   *middle = row(lane, Own::middle, i, c);
      const double *chi = lane.row(Work::chi, i, c), *chi1 = lane.row(Carried::chi1, i, c);
      float* memory = lane.past(volume::Kept::wave, i, c).mean;
      double* ampere = lane.row(Carried::ampere, i, c);
      const int stride = lane.mesh.stride;
      worker.each(lane.mesh.y.cells, [&](int j) {
        const auto laplacian = [&](const double* g) {
          return x(i, g + j, stride) + y(j, g + j, 1);
        };
        memory[j] = static_cast<float>(source[j] + chi[j] * f[j] - laplacian(f));
        ampere[j] += 0.5 * lane.h * (laplacian(middle) - 0.5 * (chi[j] + chi1[j]) * middle[j]);
      });
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(TakeOutBz, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    if (!is_fresh(lane.step)) {
      return;
    }
    const volume::Differences d(lane.mesh, i);
    const double *ax = row(lane, Own::potential, i), *ay = row(lane, Own::potential, i, 1);
    const double *chi_x = lane.row(Work::chi, i), *chi_y = lane.row(Work::chi, i, 1);
    const double *wake1 = row(lane, Own::bz_wake1, i), *wake2 = row(lane, Own::bz_wake2, i);
    double *right = lane.row(Work::bz, i), *source = row(lane, Own::bz_source, i);
    const double rate = settings.start_rate / lane.h;
    const int stride = lane.mesh.stride;
    worker.each(lane.mesh.y.cells, [&](int j) {
      const double along_x[] = {chi_x[j] * ax[j], chi_x[j + 1] * ax[j + 1]};
      const double along_y[] = {chi_y[j] * ay[j], chi_y[j + stride] * ay[j + stride]};
      source[j] = right[j];
      right[j] += rate * (wake2[j] - 4 * wake1[j]) - d.curl_of(along_x, along_y, j);
    });
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(PutBackBz, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    if (!is_fresh(lane.step)) {
      return;
    }
    const volume::Differences d(lane.mesh, i);
    const double *ax = row(lane, Own::potential, i), *ay = row(lane, Own::potential, i, 1);
    double *bz = lane.row(Work::bz, i), *wake1 = row(lane, Own::bz_wake1, i),
           *wake2 = row(lane, Own::bz_wake2, i);
    worker.each(lane.mesh.y.cells, [&](int j) {
      wake2[j] = wake1[j];
      wake1[j] = bz[j];
      bz[j] += d.curl(ax, ay, j);
    });
  }

  /// It also leaves the first step's memory of B_z.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(FilterEz, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    const volume::Differences d(lane.mesh, i);
    const Crossover crossover(lane, settings);
    const double *cx = lane.row(Work::c, i), *cy = lane.row(Work::c, i, 1),
                 *jz = lane.row(Work::jz, i);
    const double* ez1 = lane.row(Carried::ez1, i);
    double *ez = lane.row(Work::ez, i), *drive1 = row(lane, Own::drive1, i),
           *pull1 = row(lane, Own::pull1, i);
    const int ny = lane.mesh.y.cells;
    worker.each(ny, [&](int j) {
      ez[j] = crossover(ez[j], ez1[j], d.div(cx, cy, j) - jz[j], drive1[j], pull1[j], true);
    });
    if (is_fresh(lane.step)) {
      const volume::Line x = lane.mesh.x.line(true), y = lane.mesh.y.line(true);
      const double *bz = lane.row(Work::bz, i), *source = row(lane, Own::bz_source, i);
      float* memory = lane.past(volume::Kept::bz_wave, i).mean;
      worker.each(ny, [&](int j) {
        memory[j] =
            static_cast<float>(source[j] - x(i, bz + j, lane.mesh.stride) - y(j, bz + j, 1));
      });
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Measure, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    for (int c = 0; c < 2; ++c) {
      const double *w = lane.row(Carried::w1, i, c), *b = lane.row(Carried::c1, i, c);
      const LightMoments sums = volume::Lattice(lane.mesh, c).moments(worker, i, [&](int j) {
        return (w[j] + b[j]) * (w[j] + b[j]);
      });
      if (worker.rank() == 0) {
        row_sums(lane.id, c, i) = sums;
      }
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(SumRows, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int /*item*/) const {
    for (int c = 0; c < 2; ++c) {
      const LightMoments sums = volume::sum_of_rows(
          worker, lane, [&](int i) -> const LightMoments& { return row_sums(lane.id, c, i); });
      if (worker.rank() > 0) {
        continue;
      }
      moments(lane.id, lane.layer, c) = sums;
      const double *w = lane.row(Carried::w1, 0, c), *b = lane.row(Carried::c1, 0, c);
      for (int laser = 0; laser < settings.lasers; ++laser) {
        on_axis(lane.id, laser, lane.layer, c) =
            volume::Lattice(lane.mesh, c)
                .at(axes(laser).at(lane.z()), axes(laser).y_at(lane.z()),
                    [&](int entry) { return w[entry] + b[entry]; });
      }
    }
  }

private:
  using Work = volume::Work;
  using Carried = volume::Carried;
  /// A name with a gap behind it stands for an x and a y component.
  enum class Own {
    source = 0,
    wake1 = 2,
    wake2 = 4,
    potential = 6,
    middle = 8,
    pulse1 = 10,
    rest1 = 12,
    bz_source = 14,
    bz_wake1,
    bz_wake2,
    drive1,
    pull1,
    count
  };

  Array<double, 3> fields = along_xi("laser_fields", count_of<Own>, entries());
  Array<LightMoments, 3> row_sums = scratch("laser_row_sums", 2, sizes().cells[0]);

  KOKKOS_INLINE_FUNCTION double* row(const volume::Lane& lane, Own field, int i, int c = 0) const {
    return &fields(lane.id, static_cast<int>(field) + c, lane.start_of(i));
  }

  template <class Tag, class Run>
  static void at_start(Run& launch) {
    if (launch.most([](const volume::Mesh&, const Step& step, double) {
          return int{is_fresh(step)};
        }) > 0) {
      launch(volume::Stage<Volume, Tag>{});
    }
  }
};

} // namespace aqwake::kernels::resolved_laser
