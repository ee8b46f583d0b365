#pragma once

#include <Kokkos_Macros.hpp>

#include <cstddef>
#include <cstdint>

namespace aqwake::kernels {

/// A copy within device memory, made by a kernel. Both ends lie equally far into a word.
struct Move {
  using Word = std::uint64_t;

  std::byte* to = nullptr;
  const std::byte* from = nullptr; ///< null for zeros
  std::size_t bytes = 0;
};

/// One thread's share of the moves, of `threads` in all. A word of memory always falls to the same
/// thread, so moves that overlap take effect in their order without a barrier.
KOKKOS_INLINE_FUNCTION void carry(const Move* first, const Move* end, unsigned thread,
                                  unsigned threads) {
  using Word = Move::Word;
  constexpr auto size = static_cast<std::ptrdiff_t>(sizeof(Word));
  for (; first != end; ++first) {
    const Move move = *first;
    const auto address = reinterpret_cast<std::uintptr_t>(move.to);
    const auto bytes = static_cast<std::ptrdiff_t>(move.bytes);
    const auto skipped = (thread + threads - address / sizeof(Word) % threads) % threads;
    for (auto at = std::ptrdiff_t(skipped) * size - std::ptrdiff_t(address % sizeof(Word));
         at < bytes; at += threads * size) {
      if (at >= 0 && at + size <= bytes) {
        *reinterpret_cast<Word*>(move.to + at) =
            move.from != nullptr ? *reinterpret_cast<const Word*>(move.from + at) : 0;
        continue;
      }
      for (std::ptrdiff_t k = at > 0 ? at : 0; k < at + size && k < bytes; ++k) {
        move.to[k] = move.from != nullptr ? move.from[k] : std::byte{0};
      }
    }
  }
}

} // namespace aqwake::kernels
