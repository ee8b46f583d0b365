#include "quiet_start.hpp"

#include "common/constants.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

using constants::pi;
using Pairs = std::vector<QuietPair>::iterator;

/// The SplitMix64 hash.
std::uint64_t scramble(std::uint64_t key) {
  key += 0x9e3779b97f4a7c15U;
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9U;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebU;
  return key ^ (key >> 31U);
}

/// Strictly between 0 and 1.
template <unsigned Base>
double halton(std::size_t index, std::uint64_t key) {
  double value = static_cast<double>(scramble(key + Base) >> 11U) * 0x1p-53;
  for (double digit = 1.0 / Base; index > 0; index /= Base, digit *= 1.0 / Base) {
    value += digit * static_cast<double>(index % Base);
  }
  return std::clamp(value - std::floor(value), 1e-12, 1 - 1e-12);
}

std::array<double, 4> draw_transverse(std::size_t index, std::uint64_t key, EvenIn even_in) {
  const double u2 = halton<2>(index, key);
  const double u3 = halton<3>(index, key);
  const double u5 = halton<5>(index, key);
  const double u7 = halton<7>(index, key);
  if (even_in == EvenIn::x) {
    return {normal_quantile(u2 / 2), normal_quantile(u3), normal_quantile(u5), normal_quantile(u7)};
  }
  const double r = std::sqrt(-2 * std::log(u2));
  const double p = std::sqrt(-2 * std::log(u3));
  const double azimuth = pi * u7; // the mirror image covers the other half
  const double heading = azimuth + 2 * pi * u5;
  return {r * std::cos(azimuth), p * std::cos(heading), r * std::sin(azimuth),
          p * std::sin(heading)};
}

template <class Value>
double mean_of(Pairs first, Pairs last, Value value) {
  double sum = 0;
  double weight = 0;
  for (auto pair = first; pair != last; ++pair) {
    sum += pair->weight * value(*pair);
    weight += pair->weight;
  }
  return weight > 0 ? sum / weight : 0;
}

/// Takes from `coordinate` its projection on `other`.
template <class Coordinate, class Other>
void decorrelate(Pairs first, Pairs last, Coordinate coordinate, Other other) {
  const double norm = mean_of(first, last, [&](auto& p) { return other(p) * other(p); });
  const double overlap = mean_of(first, last, [&](auto& p) { return other(p) * coordinate(p); });
  for (auto pair = first; norm > 0 && pair != last; ++pair) {
    coordinate(*pair) -= overlap / norm * other(*pair);
  }
}

template <class Coordinate>
void normalise(Pairs first, Pairs last, Coordinate coordinate) {
  const double square =
      mean_of(first, last, [&](auto& p) { return coordinate(p) * coordinate(p); });
  const double factor = square > 1e-20 ? 1 / std::sqrt(square) : 0;
  for (auto pair = first; pair != last; ++pair) {
    coordinate(*pair) *= factor;
  }
}

/// Gram–Schmidt. The mirror images already cancel every moment that is odd in `transverse`.
void make_moments_exact(Pairs first, Pairs last) {
  const auto free = std::count_if(first, last, [](auto& p) { return !p.lone; });
  for (int i = 0; i < 4; ++i) {
    const auto coordinate = [i](QuietPair& p) -> double& { return p.transverse[i]; };
    // Too few pairs cannot be uncorrelated in all: keep at least each plane's emittance.
    for (int j = free >= 4 ? 0 : i - i % 2; j < i && free >= 2; ++j) {
      decorrelate(first, last, coordinate, [j](QuietPair& p) { return p.transverse[j]; });
    }
    normalise(first, last, coordinate);
  }
  const auto energy = [](QuietPair& p) -> double& { return p.energy; };
  const double middle = mean_of(first, last, [](auto& p) { return p.position; });
  decorrelate(first, last, energy, [](QuietPair&) { return 1.0; });
  if (last - first > 2 && first->position != (last - 1)->position) {
    decorrelate(first, last, energy, [=](QuietPair& p) { return p.position - middle; });
  }
  normalise(first, last, energy);
}

} // namespace

double normal_quantile(double probability) {
  const double tail = std::max(std::min(probability, 1 - probability), 1e-200);
  // Abramowitz and Stegun 26.2.23 is good to 5e-4, and one Halley step cubes that.
  const double t = std::sqrt(-2 * std::log(tail));
  double x = (2.515517 + t * (0.802853 + t * 0.010328)) /
                 (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) -
             t;
  const double excess = 0.5 * std::erfc(-x / std::sqrt(2.0)) - tail;
  const double newton = excess * std::sqrt(2 * pi) * std::exp(x * x / 2);
  x -= newton / (1 + x * newton / 2);
  return probability < 0.5 ? x : -x;
}

std::int64_t derive_seed(std::int64_t seed, std::string_view name) {
  std::uint64_t key = scramble(seed);
  for (const char letter : name) {
    key = scramble(key ^ static_cast<unsigned char>(letter));
  }
  return static_cast<std::int64_t>(key >> 33U);
}

void draw_quietly(std::vector<QuietPair>& pairs, std::int64_t seed, EvenIn even_in,
                  std::size_t first_place) {
  const std::uint64_t key = scramble(seed);
  for (std::size_t i = first_place; i < first_place + pairs.size(); ++i) {
    QuietPair& pair = pairs[i - first_place];
    pair.transverse = pair.lone ? std::array<double, 4>{} : draw_transverse(i, key, even_in);
    pair.energy = normal_quantile(halton<11>(i, key));
    // Either image may come first, so that every second particle is a fair sample too.
    if (scramble(key ^ scramble(i)) % 2 == 1) {
      for (double& coordinate : pair.transverse) {
        coordinate = -coordinate;
      }
    }
  }
  constexpr auto slice = static_cast<std::ptrdiff_t>(quiet_slice_pairs);
  for (auto first = pairs.begin(); first != pairs.end();) {
    const auto last = pairs.end() - first < 2 * slice ? pairs.end() : first + slice;
    make_moments_exact(first, last);
    first = last;
  }
}

} // namespace aqwake::setup
