#include "memory.hpp"

#include "findings.hpp"
#include "settings.hpp"
#include "statistics.hpp"

#include <Kokkos_Core.hpp>

#include <cstring>
#include <map>
#include <stdexcept>
#include <sys/mman.h>

namespace emulated_gpu {
namespace {

constexpr std::size_t page_bytes = 4096;
/// Belongs to no array. Its odd 128 bytes leave arrays as loosely aligned as Kokkos' header does.
constexpr std::size_t gap_bytes = 2048 + 128;

std::size_t arena_end = 0, in_use = 0, most_in_use = 0;
std::map<const char*, std::string> labels;

void protect(const void* data, std::size_t bytes, int rights) {
  const auto address = reinterpret_cast<std::uintptr_t>(data);
  const std::size_t into_page = address % page_bytes;
  mprotect(reinterpret_cast<void*>(address - into_page), bytes + into_page, rights);
}

/// Opens one end of a copy, which is quicker than opening all.
class OpenSpan {
public:
  explicit OpenSpan(const Span& span) : span_(span) { set(PROT_READ | PROT_WRITE); }
  OpenSpan(const OpenSpan&) = delete;
  ~OpenSpan() { set(PROT_NONE); }

private:
  void set(int rights) const {
    if (span_.on_device) {
      protect(span_.data, span_.bytes, rights);
    }
  }
  Span span_;
};

void check_span(const Span& span, Site site) {
  require_own_thread();
  if (on_device(span.data) != span.on_device) {
    report_and_exit("a View names the wrong side for its memory", span.data, site);
  }
  if (span.on_device) {
    for_cells(span.data, span.bytes, [&](const Cell& cell, Mask mask) {
      if (mask & ~cell.allocated) {
        report_and_exit("a copy is out of bounds, or its array is freed", span.data, site);
      }
    });
  }
}

void mark_written(const Span& span) {
  if (span.on_device) {
    for_cells(span.data, span.bytes, [](Cell& cell, Mask mask) { cell.written |= mask; });
  }
}

} // namespace

char* reserve(std::size_t bytes, bool accessible) {
  void* data = mmap(nullptr, bytes, accessible ? PROT_READ | PROT_WRITE : PROT_NONE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (data == MAP_FAILED) {
    throw std::runtime_error("the emulated GPU needs 80 GB of address space; raise ulimit -v");
  }
  return static_cast<char*>(data);
}

void start_memory() {
  cells = reinterpret_cast<Cell*>(reserve(arena_bytes / 8 * sizeof(Cell), true));
  arena = reserve(arena_bytes, false);
}

void make_fresh(char* data, std::size_t bytes) {
  std::memset(data, 0xff, bytes);
  for_cells(data, bytes, [](Cell& cell, Mask mask) { cell = {{}, {}, mask, 0}; });
}

void forget(char* data, std::size_t bytes) {
  for_cells(data, bytes, [](Cell& cell, Mask) { cell = {}; });
}

std::size_t memory_size() { return static_cast<std::size_t>(setting("MEMORY", 4e9)); }
std::size_t memory_in_use() { return in_use; }
std::size_t most_memory_used() { return most_in_use; }

std::string label_at(const void* address) {
  return std::prev(labels.upper_bound(static_cast<const char*>(address)))->second;
}

OpenArena::OpenArena() { protect(arena, arena_end, PROT_READ | PROT_WRITE); }
OpenArena::~OpenArena() { protect(arena, arena_end, PROT_NONE); }

std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes) {
  if (!Kokkos::is_initialized()) {
    report_and_exit("an array is made while Kokkos is not running", nullptr,
                    site_of(__builtin_return_address(0)));
  }
  require_own_thread();
  const std::size_t room = (bytes + 2 * gap_bytes) / page_bytes * page_bytes + page_bytes;
  if (bytes > memory_size() - in_use || room > arena_bytes - arena_end) {
    throw std::runtime_error("the emulated GPU has no room for the " + std::to_string(bytes) +
                             " bytes of " + label);
  }
  labels[arena + arena_end] = label;
  char* data = arena + arena_end + gap_bytes;
  arena_end += room;
  in_use += bytes;
  most_in_use = std::max(most_in_use, in_use);
  const OpenSpan open({data, bytes, true});
  make_fresh(data, bytes);
  return {data, [bytes](char* freed) {
            if (Kokkos::is_initialized()) {
              require_own_thread();
            }
            forget(freed, bytes);
            in_use -= bytes;
          }};
}

void copy(const Span& to, const Span& from) {
  const Site site = site_of(__builtin_return_address(0));
  if (to.bytes != from.bytes) {
    report_and_exit("the Views of a copy differ in size", to.data, site);
  }
  if (to.bytes == 0) {
    return;
  }
  check_span(to, site);
  check_span(from, site);
  count_transfer(!to.on_device ? "download" : from.on_device ? "copy" : "upload", to.bytes);
  const OpenSpan open_to(to), open_from(from);
  std::memcpy(const_cast<void*>(to.data), from.data, to.bytes);
  mark_written(to);
}

void fill(const Span& to, const void* value, std::size_t value_bytes) {
  if (to.bytes == 0) {
    return;
  }
  check_span(to, site_of(__builtin_return_address(0)));
  count_transfer("fill", to.bytes);
  const OpenSpan open(to);
  char* data = static_cast<char*>(const_cast<void*>(to.data));
  std::memcpy(data, value, value_bytes);
  for (std::size_t done = value_bytes; done < to.bytes; done *= 2) {
    std::memcpy(data + done, data, std::min(done, to.bytes - done));
  }
  mark_written(to);
}

} // namespace emulated_gpu
