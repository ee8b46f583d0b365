#include "shape_current.hpp"

#include "solver/rehearsal.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace aqwake::physics::beam_loading {
namespace {

constexpr int size = kernels::block_layers;
using Vector = std::array<double, size>;
using Matrix = std::array<Vector, size>;

/// The beam's part in one layer.
struct Layer {
  double weight = 0;
  double share = 0; ///< of the layer's thickness that lies between head and tail
};

/// By Gaussian elimination, of a matrix that is positive definite.
Vector solve(Matrix a, Vector b) {
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const double factor = j == i ? 0 : a[j][i] / a[i][i];
      for (int k = 0; k < size; ++k) {
        a[j][k] -= factor * a[i][k];
      }
      b[j] -= factor * b[i];
    }
  }
  for (int i = 0; i < size; ++i) {
    b[i] /= a[i][i];
  }
  return b;
}

/// Minimises x·(a x)/2 − b·x with no x below zero, and those that are not `free` at zero.
Vector least_not_negative(const Matrix& a, const Vector& b, std::array<bool, size> free) {
  for (;;) {
    Matrix own = a;
    Vector right = b;
    for (int i = 0; i < size; ++i) {
      if (!free[i]) {
        own[i] = {};
        own[i][i] = 1;
        right[i] = 0;
      }
    }
    const Vector x = solve(own, right);
    const auto lowest = std::min_element(x.begin(), x.end()) - x.begin();
    if (!(x[lowest] < 0)) {
      return x;
    }
    free[lowest] = false;
  }
}

/// E_z in a layer depends only on the currents ahead of it and in it. So each block's currents are
/// found by Newton's method before the sweep goes on. A current is the weight of a whole layer.
class Shaper {
public:
  Shaper(const state::Problem& problem, std::size_t beam, Wish wish)
      : grid_(problem.grid), beam_(beam), wish_(std::move(wish)), rehearsal_(problem),
        layers_(grid_.blocks() * size + 1) {
    survey(problem.beams[beam]);
    shape_.weight.resize(layers_.size());
    shape_.factor.resize(layers_.size());
  }

  Shape run() {
    for (; first() <= state::layer_of({0, 0, tail_}, grid_) && shape_.total < wish_.most_weight;
         rehearsal_.next_block()) {
      if (std::any_of(&layers_[first()], &layers_[first()] + size,
                      [](const Layer& layer) { return layer.weight > 0; })) {
        shape_block();
      } else if (first() + 2 * size > head_ / grid_.dzeta() && !wish_.field) {
        ahead_ = fields({}).back();
      }
    }
    if (shape_.total > 0) {
      shape_.field /= shape_.total;
      shape_.miss = std::sqrt(shape_.miss / shape_.total);
    }
    return shape_;
  }

private:
  int first() const { return 1 + rehearsal_.block() * size; }

  void survey(const state::Beam& beam) {
    const double h = grid_.dzeta();
    const bool volume = is_volume(grid_.geometry());
    const int stride = grid_.nodes() / static_cast<int>(grid_.x().size());
    for (const state::BeamParticle& p : beam.particles) {
      if (!grid_.holds(p.x, p.y)) {
        continue;
      }
      head_ = std::min(head_, p.zeta);
      tail_ = std::max(tail_, p.zeta);
      Layer& layer = layers_[state::layer_of(p, grid_)];
      layer.weight += p.weight;
      const auto in_x = state::cubic_at(grid_.x(), grid_.coordinate(p.x, p.y));
      const auto in_y =
          volume ? state::cubic_at(grid_.axes()[1].x(), p.y) : state::Weights<4>{0, {1}};
      for (int i = 0; i < 4; ++i) {
        for (int j = 0; j < (volume ? 4 : 1); ++j) {
          across_[(in_x.first + i) * stride + in_y.first + j] +=
              p.weight / beam.census.weight * in_x.of[i] * in_y.of[j];
        }
      }
    }
    for (std::size_t n = 0; n < layers_.size(); ++n) {
      const auto middle = static_cast<double>(n);
      layers_[n].share =
          std::max(std::min(tail_ / h, middle + 0.5) - std::max(head_ / h, middle - 0.5), 1e-3);
    }
    scale_ = beam.census.weight * h / std::max(tail_ - head_, h);
  }

  double factor_of(int slot, double current) const {
    const Layer& layer = layers_[first() + slot];
    return layer.weight > 0 ? current * layer.share / layer.weight : 0;
  }

  /// E_z on the block's layers, as the mean over the beam's cross-section.
  Vector fields(const Vector& currents) {
    const solver::FieldBlock& block = rehearsal_.try_block(
        beam_, [&](int layer) { return factor_of(layer - first(), currents[layer - first()]); });
    Vector ez{};
    for (int layer = first(); layer < block.first_layer + block.layers; ++layer) {
      const double* row =
          &block[solver::Field::ez][std::size_t(layer - block.first_layer) * grid_.nodes()];
      for (const auto& [node, share] : across_) {
        ez[layer - first()] += share * row[node];
      }
    }
    return ez;
  }

  void hold_field_at_head() {
    const Vector unloaded = fields({});
    const double place = head_ / grid_.dzeta() - first();
    const int behind = std::clamp(static_cast<int>(std::ceil(place)), 0, size - 1);
    const double before = behind > 0 ? unloaded[behind - 1] : ahead_;
    wish_.field = [value = unloaded[behind] + (place - behind) * (unloaded[behind] - before)](
                      double) { return value; };
  }

  void shape_block() {
    if (!wish_.field) {
      hold_field_at_head();
    }
    std::array<bool, size> free{};
    Vector currents{};
    for (int i = 0; i < size; ++i) {
      free[i] = layers_[first() + i].weight > 0;
      currents[i] = free[i] ? last_current_.value_or(0) : 0;
    }
    Vector ez = fields(currents);
    const Matrix response = response_at(currents, ez, free);
    constexpr int iterations = 3;
    for (int k = 0; k < iterations; ++k) {
      currents = improved(currents, ez, response, free);
      ez = fields(currents);
    }
    for (int i = 0; i < size; ++i) {
      const int n = first() + i;
      const double weight =
          free[i] ? std::min(currents[i] * layers_[n].share, wish_.most_weight - shape_.total) : 0;
      shape_.weight[n] = weight;
      shape_.factor[n] = free[i] ? weight / layers_[n].weight : 0;
      shape_.total += weight;
      shape_.field += weight * ez[i];
      shape_.miss += weight * std::pow(ez[i] - wish_.field(n * grid_.dzeta()), 2);
    }
    last_current_ = currents.back();
  }

  /// `[j][i]` is ∂E_z(i)/∂current(j).
  Matrix response_at(const Vector& currents, const Vector& ez, const std::array<bool, size>& free) {
    Matrix response{};
    const double change = 0.1 * std::max(scale_, last_current_.value_or(0));
    for (int j = 0; j < size; ++j) {
      Vector more = currents;
      more[j] += change;
      const Vector changed = free[j] ? fields(more) : ez;
      for (int i = 0; i < size; ++i) {
        response[j][i] = free[i] ? (changed[i] - ez[i]) / change : 0;
        // That of a whole layer's current on the fields behind it.
        stiffness_ = std::max(stiffness_, std::abs(response[j][i]));
      }
    }
    return response;
  }

  /// A current that alternates from layer to layer hardly changes E_z, so steps in it cost a
  /// little.
  Vector improved(const Vector& currents, const Vector& ez, const Matrix& response,
                  const std::array<bool, size>& free) const {
    const double cost = std::pow(0.3 * stiffness_, 2);
    Matrix a{};
    Vector b{};
    for (int i = 0; i < size; ++i) {
      double wanted = wish_.field((first() + i) * grid_.dzeta()) - ez[i];
      for (int j = 0; j < size; ++j) {
        wanted += response[j][i] * currents[j];
      }
      for (int j = 0; j < size; ++j) {
        b[j] += response[j][i] * wanted;
        for (int k = 0; k < size; ++k) {
          a[j][k] += response[j][i] * response[k][i];
        }
      }
      if (i > 0 && free[i] && free[i - 1]) {
        a[i][i] += cost;
        a[i - 1][i - 1] += cost;
        a[i][i - 1] -= cost;
        a[i - 1][i] -= cost;
      }
    }
    if (last_current_) {
      a[0][0] += cost;
      b[0] += cost * *last_current_;
    }
    return least_not_negative(a, b, free);
  }

  const state::Grid& grid_;
  std::size_t beam_;
  Wish wish_;
  solver::Rehearsal rehearsal_;
  std::vector<Layer> layers_;
  std::map<int, double> across_; ///< by node: the shares with which the beam feels E_z
  double head_ = HUGE_VAL, tail_ = 0, scale_ = 0;
  double ahead_ = 0; ///< E_z on the layer before the block
  double stiffness_ = 0;
  std::optional<double> last_current_;
  Shape shape_;
};

} // namespace

Shape shape_current(const state::Problem& problem, std::size_t beam, const Wish& wish) {
  return Shaper(problem, beam, wish).run();
}

} // namespace aqwake::physics::beam_loading
