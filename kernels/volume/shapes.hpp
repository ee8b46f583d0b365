#pragma once

#include "arrays.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels::volume {

/// Keeps a GPU's compiler from starting later loads early, for which it has no registers.
KOKKOS_FORCEINLINE_FUNCTION void hold_loads_back() {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  asm volatile("" ::: "memory");
#endif
}

/// The weights along one axis of a batch of particles: a quadratic spline in the number of cells on
/// three nodes, and its derivative on the two edges between them. So a moving charge and its
/// current obey the continuity equation on any grid. A gather is linear in x between the edges, so
/// that the force of an ion channel is exact on any grid.
///
/// Behind a mirror a particle takes the weights of its image.
template <class T, int width, bool gathers>
struct AxisShapes {
  T node[3][width], edge[2][width];
  T per_width[width]; ///< of the cells there
  T odd[width];       ///< what a deposit on edges is multiplied by if it changes sign in a mirror
  int first[width];

  KOKKOS_FORCEINLINE_FUNCTION void locate(const Axis& axis, int count, const T* positions) {
    double x[width];
    Quad<double> spans[width];
    const double low = axis.low, high = axis.high, wall = axis.wall, per_bin = axis.per_bin;
    const double back = axis.mirrored ? -1 : 1;
    vector_for(count, [&](int i) {
      x[i] = at_most(at_least(at_least(double{positions[i]}, back * positions[i]), low), high);
      odd[i] = 1;
      first[i] = static_cast<int>((x[i] + wall) * per_bin);
    });
    const std::uint16_t* bins = axis.bins;
    const Quad<double>* table = axis.spans;
    for (int i = 0; i < count; ++i) {
      const int guess = bins[first[i]], nearest = guess + int{x[i] > table[guess][Span::to]};
      Packed<double>(table[nearest]).store(spans[i]);
      first[i] = nearest - 1;
    }
    vector_for(count, [&](int i) {
      const T before = T(spans[i][Span::cell_before]), after = T(spans[i][Span::cell_after]);
      const T way = T(2 * (x[i] - spans[i][Span::from])), half = 0.5;
      const T local = std::sqrt(before * before + (after - before) * way);
      const T shared = 1 / (local * (before + local)), t = way * local * shared;
      per_width[i] = (before + local) * shared;
      node[0][i] = half * (1 - t) * (1 - t);
      node[1][i] = half + t * (1 - t);
      node[2][i] = half * t * t;
      edge[0][i] = gathers ? 1 - way / (before + after) : (1 - t) * before * per_width[i];
      edge[1][i] = 1 - edge[0][i];
    });
    if (axis.mirrored) {
      fold(count, positions);
    }
  }

private:
  /// Weights that lie behind the mirror go to the node or edge in front of it.
  KOKKOS_FORCEINLINE_FUNCTION void fold(int count, const T* positions) {
    vector_for(count, [&](int i) {
      const T across = T(-at_most(first[i], 0)), clear = 1 - across;
      const T sign = positions[i] < 0 ? -1 : 1;
      const T behind = node[0][i], on = node[1][i], ahead = node[2][i];
      node[0][i] = clear * behind + across * on;
      node[1][i] = clear * on + across * (behind + ahead);
      node[2][i] = clear * ahead;
      odd[i] = sign * (clear + across * (edge[1][i] - edge[0][i]));
      edge[0][i] = (clear * edge[0][i] + across) * (gathers ? odd[i] : 1);
      edge[1][i] *= clear * (gathers ? odd[i] : 1);
      first[i] = at_least(first[i], 0);
    });
  }
};

/// Fields at a batch of particles.
template <class T, int width>
struct Gathered {
  T wx[width], wy[width], ex[width], ey[width], ez[width], bz[width], phi_x[width], phi_y[width];
};

/// Gather or deposit for a batch of particles.
template <class T, int width, bool gathers>
struct Shapes {
  AxisShapes<T, width, gathers> x, y;
  int stride;

  KOKKOS_FORCEINLINE_FUNCTION void locate(const Mesh& mesh, int count, const T* at_x,
                                          const T* at_y) {
    stride = mesh.stride;
    x.locate(mesh.x, count, at_x);
    y.locate(mesh.y, count, at_y);
  }

  /// `pair(entry, whether of its edge)` is one quad of the fields.
  template <class PairAt>
  KOKKOS_FORCEINLINE_FUNCTION void gather(int i, const PairAt& pair, Gathered<T, width>& to) const {
    const int k = place(i);
    const auto on_edges = [&](int b) {
      hold_loads_back();
      return pair(k + b, true).scale(x.edge[0][i]).add(x.edge[1][i], pair(k + stride + b, true));
    };
    const auto on_nodes = [&](int b) {
      return along_x(i, [&](int entry) { return pair(entry + b, false); });
    };
    const auto along_y = [&](const auto& column, Quad<T>& nodes, Quad<T>& edges) {
      Packed<T> by_nodes = column(0), by_edges = by_nodes;
      const Packed<T> middle = column(1);
      by_edges.scale(y.edge[0][i]).add(y.edge[1][i], middle).store(edges);
      by_nodes.scale(y.node[0][i]).add(y.node[1][i], middle);
      by_nodes.add(y.node[2][i], column(2)).store(nodes);
    };
    Quad<T> nodes, edges;
    along_y(on_edges, nodes, edges);
    to.wx[i] = nodes[Force::w];
    to.ex[i] = nodes[Force::e];
    to.phi_x[i] = nodes[Force::phi];
    to.bz[i] = edges[Force::z];
    along_y(on_nodes, nodes, edges);
    to.wy[i] = edges[Force::w];
    to.ey[i] = edges[Force::e];
    to.phi_y[i] = edges[Force::phi];
    to.ez[i] = nodes[Force::z];
  }

  /// Of quads that lie on nodes.
  KOKKOS_FORCEINLINE_FUNCTION Packed<T> gather(int i, const Quad<T>* quads) const {
    const auto column = [&](int b) {
      return along_x(i, [&](int entry) { return Packed<T>(quads[entry + b]); });
    };
    return column(0).scale(y.node[0][i]).add(y.node[1][i], column(1)).add(y.node[2][i], column(2));
  }

  /// Calls `use(entry, weight)` for the nine nodes.
  template <class Use>
  KOKKOS_FORCEINLINE_FUNCTION void each_node(int i, const Use& use) const {
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) {
        use(place(i) + a * stride + b, x.node[a][i] * y.node[b][i]);
      }
    }
  }

  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION void deposit(int i, Pair<T>* grid, T charge, T flow, T chi, T jx,
                                           T jy) const {
    Pair<T>* near = grid + place(i);
    jx *= x.odd[i];
    jy *= y.odd[i];
    const int step = stride;
    const T node_x[] = {x.node[0][i], x.node[1][i], x.node[2][i]},
            edge_x[] = {x.edge[0][i], x.edge[1][i]};
    const T node_y[] = {y.node[0][i], y.node[1][i], y.node[2][i]},
            edge_y[] = {y.edge[0][i], y.edge[1][i], 0};
    if constexpr (Worker::alone) {
      const Packed<T> on_nodes(charge, flow, 0, 0), on_y(0, 0, chi, jy), on_x(0, 0, chi, jx);
      for (int b = 0; b < 3; ++b) {
        const Packed<T> of_nodes = Packed<T>(on_nodes).scale(node_y[b]).add(edge_y[b], on_y);
        const Packed<T> of_edges = Packed<T>(on_x).scale(node_y[b]);
        for (int a = 0; a < 3; ++a) {
          Pair<T>& pair = near[a * step + b];
          Packed<T>(pair.node).add(node_x[a], of_nodes).store(pair.node);
          if (a < 2) {
            Packed<T>(pair.edge).add(edge_x[a], of_edges).store(pair.edge);
          }
        }
      }
    } else {
      const auto add = [](T& total, T amount) {
        if (amount != 0) {
          Worker::add(total, amount);
        }
      };
      for (int a = 0; a < 3; ++a) {
        for (int b = 0; b < 3; ++b) {
          Pair<T>& pair = near[a * step + b];
          const T on_x = a < 2 ? edge_x[a % 2] * node_y[b] : 0, on_y = node_x[a] * edge_y[b];
          add(pair.node[Source::charge], node_x[a] * node_y[b] * charge);
          add(pair.node[Source::flow], node_x[a] * node_y[b] * flow);
          add(pair.node[Source::chi], on_y * chi);
          add(pair.node[Source::j], on_y * jy);
          add(pair.edge[Source::chi], on_x * chi);
          add(pair.edge[Source::j], on_x * jx);
        }
      }
    }
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION int place(int i) const { return x.first[i] * stride + y.first[i]; }

  template <class QuadAt>
  KOKKOS_FORCEINLINE_FUNCTION Packed<T> along_x(int i, const QuadAt& quad) const {
    const int k = place(i);
    hold_loads_back();
    return quad(k)
        .scale(x.node[0][i])
        .add(x.node[1][i], quad(k + stride))
        .add(x.node[2][i], quad(k + 2 * stride));
  }
};

template <class T, int width>
using GatherShapes = Shapes<T, width, true>;
template <class T, int width>
using DepositShapes = Shapes<T, width, false>;

} // namespace aqwake::kernels::volume
