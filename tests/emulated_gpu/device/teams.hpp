#pragma once

#include <cstddef>
#include <cstdint>

/// Runs kernels. Teams run one after another, and each thread of a team is a fibre that runs from
/// one barrier to the next, so that every run is the same.
namespace emulated_gpu {

inline constexpr int host = -1;

/// Who is running. An epoch lasts from one barrier of a team to the next.
struct Moment {
  const char* kernel = nullptr;
  int team = 0, thread = host;
  std::uint32_t epoch = 1, first_epoch_of_team = 1, first_epoch_of_launch = 1;
};
inline Moment now;
/// Other threads of the host go on while a kernel runs, and are none of its business.
inline thread_local bool started_runtime = false;

inline constexpr int most_threads = 1024;
inline constexpr std::size_t functor_room = 32 << 10, scratch_room = 48 << 10;
/// The odd bytes keep the stacks' tops from sharing a line of the cache.
inline constexpr std::size_t stack_bytes = (64 << 10) + 192;

/// The running kernel's functor, and then its threads' stacks.
inline char* private_memory = nullptr;
inline constexpr std::size_t private_bytes = functor_room + most_threads * stack_bytes;
inline char* scratch = nullptr;

void start_teams();

} // namespace emulated_gpu
