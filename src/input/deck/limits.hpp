#pragma once

#include <cstddef>
#include <cstdint>

/// Bounds far above real use, past which input is refused before any work. See docs/deck.md.
namespace aqwake::input::limits {

inline constexpr std::size_t deck_bytes = std::size_t{64} << 20;
inline constexpr std::size_t table_bytes = std::size_t{2} << 30;
inline constexpr std::size_t table_rows = 20'000'000;
inline constexpr std::size_t table_columns = 1000;
inline constexpr std::size_t key_depth = 32;
inline constexpr std::size_t formula_characters = 4000;
inline constexpr std::size_t formula_nesting = 64;
inline constexpr std::size_t beams = 1000; ///< and as many lasers
inline constexpr std::int64_t beam_particles = 200'000'000;
inline constexpr std::int64_t volume_cells = 8192; ///< along x or y
inline constexpr std::int64_t particles_per_cell = 10'000;
inline constexpr std::int64_t transverse_cells = 10'000'000;
inline constexpr std::int64_t layers = 100'000'000;
inline constexpr std::int64_t steps = 100'000'000;
inline constexpr std::int64_t bins = 1'000'000;

} // namespace aqwake::input::limits
