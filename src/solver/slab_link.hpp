#pragma once

#include <cstddef>
#include <vector>

namespace aqwake::solver {

using Message = std::vector<std::byte>;

/// Joins the processes that share a run, each with a slab of layers. Data only ever moves from a
/// slab to the one behind it, so the last slab sees everything and is the one that writes.
///
/// This base class is the link of a process that is alone.
class SlabLink {
public:
  virtual ~SlabLink() = default;

  virtual int slab() const { return 0; }
  virtual int slabs() const { return 1; }
  bool first() const { return slab() == 0; }
  bool last() const { return slab() == slabs() - 1; }

  /// Queues a message for the slab behind, waiting only if many are still undelivered.
  virtual void send(Message&& /*message*/) {}
  /// Waits for the next message from the slab ahead.
  virtual Message receive() { return {}; }
  /// Lets messages move on, in both directions, without waiting.
  virtual void progress() {}

  /// Waits for all processes, and returns the largest of their values.
  virtual double maximum(double value) { return value; }
  /// Ends every process of the run with this exit status; alone, it returns.
  virtual void abort(int /*status*/) {}
};

} // namespace aqwake::solver
