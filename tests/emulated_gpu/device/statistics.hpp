#pragma once

#include <cstddef>
#include <string>

/// Counts what takes a real GPU's time, if EMULATED_GPU_STATISTICS is 1.
namespace emulated_gpu {

/// These four count for the running kernel.
void count_launch(std::size_t functor_bytes);
void enter_region(const std::string& name);
void leave_region();
void count_team();
void count_wait(bool is_barrier);
void count_atomic(const void* address);

void count_transfer(const char* kind, std::size_t bytes);
void print_statistics(int device);

} // namespace emulated_gpu
