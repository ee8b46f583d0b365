#pragma once

#include "kernels.hpp"
#include "kernels/fields/corrections.hpp"
#include "kernels/volume/helmholtz.hpp"
#include "kernels/volume/light.hpp"
#include "kernels/volume/module.hpp"

namespace aqwake::kernels::envelope {

/// The equation of kernels.hpp on a volume's nodes, by alternating directions.
class Volume : public volume::Module {
public:
  explicit Volume(Registry& registry) : Module(registry, uses<Settings>(registry)) {}

  int envelopes = sizes().modules.get<Settings>().envelopes;
  int latest_first_step = sizes().modules.get<Settings>().latest_first_step;
  Array<Carrier> carriers = shared("envelope_carriers", envelopes);
  /// Layer, envelope, {real, imaginary}, (i, j) without gaps: as Kernels::memories.
  Array<float, 4> memories =
      along_s("volume/envelopes", envelopes, 2, sizes().cells[0] * sizes().cells[1]);
  /// Lane, envelope, layer in the block, (i, j) with the walls: â, on steps that show fields.
  Array<Complex, 4> shown =
      scratch("envelope_record", envelopes, block_layers, sizes().nodes_in_layer());
  Array<LayerSummary, 3> summaries = along_xi("envelope_summaries", envelopes, sizes().layers + 1);

  struct Assemble {};
  struct TakePulse {};
  struct TakeSolution {};
  struct SetForces {};
  struct Record {
    int slot;
  };

  struct Equations {
    int envelopes;

    KOKKOS_INLINE_FUNCTION int count() const { return envelopes; }
    /// The carrier only adds to the shift, and so to the rate at which the passes converge.
    KOKKOS_INLINE_FUNCTION static volume::Passes passes(const volume::Mesh& mesh, const Step& step,
                                                        double dzeta) {
      volume::Passes planned(mesh, step.index > 0 ? 6 / ((step.s - step.s_before) * dzeta) : 0);
      planned.count = step.index > 0 ? planned.count : 0;
      return planned;
    }
    template <class Modules>
    KOKKOS_INLINE_FUNCTION volume::Helmholtz<Complex>
    operator()(const volume::Lane& lane, const Modules& modules, int k) const {
      const Volume& own = modules.template get<Volume>();
      const double rate = rate_of(lane, own.carriers(k));
      const auto room = [&](Room which) { return own.row(lane, which, k, 0); };
      return {lane.mesh.x.line(false),
              lane.mesh.y.line(false),
              own.row(lane, Real::chi, 0),
              Complex(1.5 * rate / lane.h, -rate * own.carriers(k).wavenumber),
              room(Room::source),
              room(Room::a),
              room(Room::residual),
              room(Room::ratios),
              room(Room::turned)};
    }
  };

  template <class Run>
  void before_push(Run& launch) const {
    launch(volume::Stage<Volume, Assemble>{});
    volume::solve_by_alternating(launch, Equations{envelopes});
    if (launch.most([this](const volume::Mesh&, const Step& step, double) {
          return int{step.index <= latest_first_step};
        }) > 0) {
      launch(volume::Stage<Volume, TakePulse>{});
    }
    launch(volume::Stage<Volume, TakeSolution>{});
    launch(volume::Stage<Volume, SetForces>{});
  }
  template <class Run>
  void after_record(Run& launch, int slot) const {
    launch(volume::Stage<Volume, Record>{{}, {slot}});
  }

  /// An envelope that has no equation in this step solves to zero.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Assemble, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    const int ny = lane.mesh.y.cells, stride = lane.mesh.stride;
    const double *chi_x = lane.row(volume::Carried::chi1, i),
                 *chi_y = lane.row(volume::Carried::chi1, i, 1);
    double *chi = row(lane, Real::chi, i), *chi_before = row(lane, Real::chi_before, i);
    const double reach = lane.layer > 2 ? 1 : 0;
    worker.each(ny, [&](int j) {
      const double last = 0.25 * (chi_x[j] + chi_x[j - stride] + chi_y[j] + chi_y[j - 1]);
      chi[j] = at_least(last + reach * (last - chi_before[j]), 0.0);
      chi_before[j] = last;
    });
    for (int k = 0; k < envelopes; ++k) {
      const Complex *a1 = older(lane, k, 1, i), *a2 = older(lane, k, 2, i);
      const float *real = memory(lane, k, 0, i), *imaginary = memory(lane, k, 1, i);
      Complex *a = row(lane, Room::a, k, i), *source = row(lane, Room::source, k, i);
      if (!carriers(k).solved_at(lane.step.index)) {
        worker.each(ny, [&](int j) { a[j] = source[j] = 0; });
        continue;
      }
      const double rate = rate_of(lane, carriers(k)) / lane.h;
      worker.each(ny, [&](int j) {
        source[j] = rate * (0.5 * a2[j] - 2.0 * a1[j]) - 2.0 * Complex(real[j], imaginary[j]);
        a[j] = 2.0 * a1[j] - a2[j];
      });
    }
  }

  /// A pulse's first step takes it as loaded.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(TakePulse, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    for (int k = 0; k < envelopes; ++k) {
      const float *real = memory(lane, k, 0, i), *imaginary = memory(lane, k, 1, i);
      Complex* a = row(lane, Room::a, k, i);
      worker.each(lane.step.index == carriers(k).first_step ? lane.mesh.y.cells : 0,
                  [&](int j) { a[j] = Complex(real[j], imaginary[j]); });
    }
  }

  /// Φ is sharpened as the wake's forces are.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(TakeSolution, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    const volume::Mesh& mesh = lane.mesh;
    const int ny = mesh.y.cells, stride = mesh.stride;
    const volume::Line x = mesh.x.line(false), y = mesh.y.line(false);
    const double* chi = row(lane, Real::chi, i);
    double *phi = row(lane, Real::phi, i), *phi1 = row(lane, Real::phi1, i);
    const double per_h = 1 / lane.h;
    worker.each(ny, [&](int j) {
      phi1[j] = phi[j];
      phi[j] = 0;
    });
    for (int k = 0; k < envelopes; ++k) {
      const Complex* a = row(lane, Room::a, k, i);
      Complex *a1 = older(lane, k, 1, i), *a2 = older(lane, k, 2, i);
      float *real = memory(lane, k, 0, i), *imaginary = memory(lane, k, 1, i);
      const double wavenumber = carriers(k).wavenumber, rate = next_rate_of(lane, carriers(k));
      const double half = carriers(k).drives_at(lane.step.index) ? 0.5 : 0;
      LayerSummary sums;
      sums.moments = volume::Lattice(mesh).moments(worker, i, [&](int j) { return squared(a[j]); });
      sums.energy = 0.5 * x.width[i] * worker.sum(ny, [&](int j) {
        return y.width[j] * squared(slope(a[j], a1[j], a2[j], per_h, wavenumber));
      });
      if (worker.rank() == 0) {
        row_sums(lane.id, k, i) = sums;
      }
      worker.each(carriers(k).present_at(lane.step.index) ? ny : 0, [&](int j) {
        const Complex kept = 0.5 * (x(i, a + j, stride) + y(j, a + j, 1) - chi[j] * a[j]) +
                             rate * slope(a[j], a1[j], a2[j], per_h, wavenumber);
        real[j] = static_cast<float>(kept.real());
        imaginary[j] = static_cast<float>(kept.imag());
        const double in_x[] = {squared(a[j - stride]), squared(a[j]), squared(a[j + stride])};
        const double in_y[] = {squared(a[j - 1]), in_x[1], squared(a[j + 1])};
        const double smoothing = x.width[i] * x.width[i] * x(i, in_x + 1, 1) +
                                 y.width[j] * y.width[j] * y(j, in_y + 1, 1);
        phi[j] += half * at_least(in_x[1] - corrections::splines * smoothing, 0.0);
        a2[j] = a1[j];
        a1[j] = a[j];
      });
      if (lane.step.show_fields) {
        Complex* copy = &shown(lane.id, k, lane.slot, i * (ny + 1));
        worker.each(ny, [&](int j) { copy[j] = a[j]; });
      }
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(SetForces, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    using volume::Potential;
    const volume::Mesh& mesh = lane.mesh;
    const int ny = mesh.y.cells, stride = mesh.stride;
    const double *now = row(lane, Real::phi, i), *before = row(lane, Real::phi1, i);
    double *half = row(lane, Real::half_slope, i), *dzeta = row(lane, Real::slope, i);
    volume::Pair<JetReal>* forces = &lane.own.forces(lane.id, lane.start_of(i));
    JetQuad* potential = &lane.own.potential(lane.id, lane.start_of(i));
    const volume::Past past =
        lane.all.physics.tilt > 0
            ? volume::Past{&past_phi(lane.slab_layer(), 0, i * ny),
                           &past_phi(lane.slab_layer(), 1, i * ny), lane.step.lead}
            : lane.past(volume::Kept::flow, i);
    const double per_dx = mesh.x[volume::AxisRow::per_cell][i],
                 *per_dy = mesh.y[volume::AxisRow::per_cell];
    const double per_lag = lane.step.per_lag, per_h = 1 / lane.h;
    worker.each(ny, [&](int j) {
      const auto middle = [&](int k) { return 0.5 * (now[k] + before[k]); };
      forces[j].edge[volume::Force::phi] = JetReal((middle(j + stride) - middle(j)) * per_dx);
      forces[j].node[volume::Force::phi] = JetReal((middle(j + 1) - middle(j)) * per_dy[j]);
      potential[j][Potential::middle] = JetReal(middle(j));
      potential[j][Potential::end] = JetReal(now[j]);
      potential[j][Potential::ds] = JetReal(per_lag * (middle(j) - past[j]));
      past.keep(j, middle(j));
      const double change = (now[j] - before[j]) * per_h;
      dzeta[j] = 1.5 * change - 0.5 * half[j];
      half[j] = change;
    });
    for (int k = i; k < envelopes; k += mesh.x.cells) {
      summarise(worker, lane, k);
    }
  }

  /// The gradient of Φ on the newest layer, for beams.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Record record, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    if (!lane.records()) {
      return;
    }
    const volume::Mesh& mesh = lane.mesh;
    const double *phi = row(lane, Real::phi, i), *dzeta = row(lane, Real::slope, i);
    const double per_dx = mesh.x[volume::AxisRow::per_cell][i],
                 *per_dy = mesh.y[volume::AxisRow::per_cell];
    volume::Pair<double>* pairs = &lane.own.record(lane.id, record.slot, lane.start_of(i));
    Quad<double>* quads = &lane.own.shown(lane.id, record.slot, lane.start_of(i));
    worker.each(mesh.y.cells, [&](int j) {
      pairs[j].edge[volume::Force::phi] = (phi[j + mesh.stride] - phi[j]) * per_dx;
      pairs[j].node[volume::Force::phi] = (phi[j + 1] - phi[j]) * per_dy[j];
      quads[j][volume::Shown::phi_zeta] = dzeta[j];
    });
  }

  /// Midway through the layer.
  template <class Use>
  KOKKOS_INLINE_FUNCTION void for_each_carrier_at(const volume::Lane& lane, double x, double y,
                                                  const Use& use) const {
    for (int k = 0; k < envelopes; ++k) {
      if (!carriers(k).drives_at(lane.step.index)) {
        continue;
      }
      const Complex *a1 = older(lane, k, 1, 0), *a2 = older(lane, k, 2, 0);
      const Complex sum =
          volume::Lattice(lane.mesh).at(x, y, [&](int entry) { return a1[entry] + a2[entry]; });
      const Carrier& carrier = carriers(k);
      use(Oscillation{0.5 * carrier.wavenumber * std::sqrt(squared(sum)), carrier.wavenumber,
                      carrier.circular, carrier.along_y});
    }
  }

private:
  enum class Room { a, source, residual, ratios, turned, count };
  enum class Real { chi, chi_before, phi, phi1, slope, half_slope, count };

  Array<Complex, 4> rooms = scratch("envelope_rooms", envelopes, count_of<Room>, entries());
  /// Lane, envelope, one or two layers back, entry.
  Array<Complex, 4> layers = along_xi("envelope_layers", envelopes, 2, entries());
  Array<double, 3> reals = along_xi("envelope_reals", count_of<Real>, entries());
  /// Layer, {mean, last}, (i, j).
  Array<float, 3> past_phi = along_s("volume/mean_phi", sizes().physics.tilt > 0 ? 2 : 0,
                                     sizes().cells[0] * sizes().cells[1]);
  Array<LayerSummary, 3> row_sums = scratch("envelope_row_sums", envelopes, sizes().cells[0]);

  KOKKOS_INLINE_FUNCTION Complex* row(const volume::Lane& lane, Room room, int k, int i) const {
    return &rooms(lane.id, k, room, lane.start_of(i));
  }
  KOKKOS_INLINE_FUNCTION double* row(const volume::Lane& lane, Real field, int i) const {
    return &reals(lane.id, field, lane.start_of(i));
  }
  KOKKOS_INLINE_FUNCTION Complex* older(const volume::Lane& lane, int k, int layers_back,
                                        int i) const {
    return &layers(lane.id, k, layers_back - 1, lane.start_of(i));
  }
  KOKKOS_INLINE_FUNCTION float* memory(const volume::Lane& lane, int k, int part, int i) const {
    return &memories(lane.slab_layer(), k, part, i * lane.mesh.y.cells);
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void summarise(const Worker& worker, const volume::Lane& lane,
                                        int k) const {
    const LayerSummary* rows = &row_sums(lane.id, k, 0);
    LayerSummary summary;
    summary.moments = volume::sum_of_rows(
        worker, lane, [&](int i) -> const LightMoments& { return rows[i].moments; });
    summary.energy = worker.sum(lane.mesh.x.cells, [&](int i) { return rows[i].energy; });
    if (worker.rank() == 0) {
      const PulseAxis axis = carriers(k).axis;
      const Complex* a = older(lane, k, 1, 0);
      summary.on_axis = std::sqrt(squared(volume::Lattice(lane.mesh).at(
          axis.at(lane.z()), axis.y_at(lane.z()), [&](int entry) { return a[entry]; })));
      summaries(lane.id, k, lane.layer) = summary;
    }
  }
};

} // namespace aqwake::kernels::envelope
