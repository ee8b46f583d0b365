#pragma once

#include <cstddef>
#include <memory>
#include <string>

/// Device memory. Copies wait for all earlier kernels, and are done when they return.
namespace aqwake::solver {

/// With no values yet, aligned to a cache line. `label` names it for profilers.
std::shared_ptr<std::byte> allocate_on_device(const std::string& label, std::size_t bytes);
/// The same in the host's memory, locked so that a GPU's kernels read and write it over the bus.
std::shared_ptr<std::byte> allocate_for_streaming(const std::string& label, std::size_t bytes);

void upload_now(void* to, const void* from_host, std::size_t bytes);
void download_now(void* to_host, const void* from, std::size_t bytes);
void zero_now(void* first, std::size_t bytes);

} // namespace aqwake::solver
