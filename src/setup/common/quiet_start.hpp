#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

/// Gaussian samples with far less noise than random ones.
namespace aqwake::setup {

/// The x at which the standard normal distribution function reaches `probability`.
double normal_quantile(double probability);

/// A seed for one named user of the run's seed. It is never negative.
std::int64_t derive_seed(std::int64_t seed, std::string_view name);

/// Two particles that mirror each other through the beam's axis.
struct QuietPair {
  double position = 0; ///< along the beam
  double weight = 1;   ///< of both together
  bool lone = false;   ///< just one particle, on the axis: what an odd count leaves over
  std::array<double, 4> transverse{}; ///< x, p_x, y, p_y of one; the other has their negatives
  double energy = 0;                  ///< of both
};

/// The coordinate that the deposit sees, and that therefore gets the most even sequence.
enum class EvenIn { radius, x };

/// Draws `transverse` and `energy` for pairs that are in order of position, from a Halton sequence
/// keyed by their place and shifted by the seed. Each run of about `quiet_slice_pairs` then has
/// exactly zero means, unit variances and no correlation, with position either.
/// `first_place` is that of the first pair, where a beam is drawn in parts of whole runs.
void draw_quietly(std::vector<QuietPair>& pairs, std::int64_t seed, EvenIn even_in,
                  std::size_t first_place = 0);

inline constexpr std::size_t quiet_slice_pairs = 128;

} // namespace aqwake::setup
