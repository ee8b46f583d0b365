#pragma once

#include "code.hpp"

#include <string>

namespace emulated_gpu {

/// Notes a fault at `site`, and in a race also the `other` access. Each pair is noted once.
void report(const char* fault, const void* address, Site site, Site other = 0);
/// For a fault after which the run cannot go on.
[[noreturn]] void report_and_exit(const char* fault, const void* address, Site site);
/// Prints the findings, if there are any, and then ends the process with status 66.
void exit_on_findings();

/// Makes findings of the signals that a kernel raises, and of the host touching device memory.
void catch_signals();

/// Kokkos 3 may be called only on the thread that started it.
void require_own_thread();

} // namespace emulated_gpu
