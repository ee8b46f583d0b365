#pragma once

#include "kernels/core/registry.hpp"

#include <array>
#include <memory>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

namespace aqwake::solver {

/// A step makes some thirty small copies to and from its lane's arrays, and a GPU would stand still
/// for each. A courier lets them travel with the blocks instead. It holds writes back until the
/// lane's next block, and brings back from a block what the host read on the last such occasion.
/// The functions of transfer.hpp ask it first, so their callers see no difference.
class Courier {
public:
  /// Why the host reads a lane after a block.
  enum class Occasion { block, fields, particles, step_end, count };

  struct Write {
    std::byte* to;
    std::size_t bytes;
    std::vector<std::byte> values; ///< none for zeros
  };
  struct Read {
    const std::byte* from;
    std::size_t bytes;
    std::byte* values = nullptr; ///< on the host, once they have come
  };

  /// It serves the calling thread while this exists, in builds for GPUs.
  class Service {
  public:
    explicit Service(Courier& courier);
    ~Service();
    Service(const Service&) = delete;
    Service& operator=(const Service&) = delete;
  };
  /// The one that serves this thread, or null.
  static Courier* serving();

  Courier(const std::vector<kernels::ArrayEntry>& entries, int lanes);

  // For the wavefront.
  /// Forgets what the last block brought.
  void open_block();
  void expect(Occasion occasion, int lane);
  /// The reads that follow are of that kind.
  void begin(Occasion occasion) { occasion_ = occasion; }
  /// Makes all writes that it holds, and forgets what it has brought.
  void settle();

  // For transfer.hpp. If they return false, the copy is the caller's to make.
  /// `values` is null for zeros.
  bool write(void* to, const void* values, std::size_t bytes);
  bool read(void* to_host, const void* from, std::size_t bytes);

  // For the round that solves the block.
  std::vector<Write> take_writes(int lane);
  std::vector<Read>& reads(int lane) { return lanes_[lane].reads; }
  /// The memory to which the reads' values point.
  void keep(std::shared_ptr<void> brought) { brought_ = std::move(brought); }

private:
  /// An array with a copy for each lane.
  struct Strip {
    const std::byte* data;
    std::size_t bytes; ///< of a copy
  };
  struct Place {
    std::size_t strip, offset;
    int lane;
  };
  struct Lane {
    std::vector<Write> writes;
    std::vector<Read> reads;
  };
  /// The strips, offsets and bytes that were read on an occasion.
  struct Habit {
    using Reads = std::set<std::tuple<std::size_t, std::size_t, std::size_t>>;
    Reads last, now;
    bool expected = false;
  };

  /// Empty unless the bytes lie in one lane's copy of an array.
  std::optional<Place> place_of(const void* address, std::size_t bytes);
  void make_writes(int lane);

  std::vector<Strip> strips_; ///< by address
  std::vector<Lane> lanes_;
  std::array<Habit, kernels::count_of<Occasion>> habits_;
  Occasion occasion_ = Occasion::block;
  std::shared_ptr<void> brought_;
};

} // namespace aqwake::solver
