#pragma once

#include "code.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

/// Device memory, which is closed to the host, and what is known of each of its bytes.
namespace emulated_gpu {

/// No address is used twice, so that a use after freeing is always found.
inline constexpr std::size_t arena_bytes = std::size_t{16} << 30;
inline char* arena = nullptr;

inline bool within(const void* address, const void* begin, std::size_t bytes) {
  return reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(begin) <
         bytes;
}
inline bool on_device(const void* address) {
  return arena != nullptr && within(address, arena, arena_bytes);
}

enum class Use : std::uint8_t { load, store, atomic };
/// Has a bit for each byte of a cell.
using Mask = std::uint8_t;

struct Access {
  std::uint32_t epoch;
  Site site;
  std::uint16_t thread;
  Mask bytes;
  Use use;
};

/// What is known of eight bytes.
struct Cell {
  Access last_write, last_read;
  Mask allocated, written;
};
inline Cell* cells = nullptr;

/// Calls `visit(cell, mask)` for the cells of a range of device memory.
template <class Visit>
[[gnu::always_inline]] inline void for_cells(const void* address, std::size_t bytes,
                                             const Visit& visit) {
  const auto first = static_cast<std::size_t>(static_cast<const char*>(address) - arena);
  for (std::size_t at = first, end = first + bytes; at < end; at = (at | 7) + 1) {
    const std::size_t count = std::min(end - at, 8 - at % 8);
    visit(cells[at / 8], static_cast<Mask>(((1U << count) - 1) << at % 8));
  }
}

/// Address space that takes real memory only where it is touched.
char* reserve(std::size_t bytes, bool accessible);
void start_memory();

/// Fills a range with NaN, and counts it as allocated and never written. The arena must be open.
void make_fresh(char* data, std::size_t bytes);
void forget(char* data, std::size_t bytes);

std::size_t memory_size();
std::size_t memory_in_use();
std::size_t most_memory_used();
std::string label_at(const void* address);

/// While one lives, device memory can be touched.
struct OpenArena {
  OpenArena();
  OpenArena(const OpenArena&) = delete;
  ~OpenArena();
};

} // namespace emulated_gpu
