#pragma once

#include "call.hpp"
#include "courier.hpp"
#include "kernels/core/core_arrays.hpp"

#include <functional>
#include <memory>
#include <vector>

namespace aqwake::solver {

/// What a run asks of the device to take each of its lanes through a block.
struct Order {
  Job job; ///< with the run's arrays
  Courier* courier = nullptr;
  const std::vector<kernels::Cursor>* cursors = nullptr;
  kernels::Cursor* cursors_on_device = nullptr;
  /// Whether the first call's teams make their own lanes' writes.
  bool makes_writes = false;
  bool timed = false; ///< each launch is waited for
  /// Lists the calls. It is told whether the round has lanes enough to fill the device.
  std::function<void(bool, std::vector<Call>&)> plan;
};

/// In a round, the device solves the next blocks of one run or of many. One copy brings it all that
/// it needs, and one brings the couriers' reads back; nothing between them waits.
class Round {
public:
  /// Returns once all is launched.
  void start(const std::vector<const Order*>& orders);
  /// Returns once all is done.
  void finish();

private:
  /// Device memory that grows.
  struct Buffer {
    std::shared_ptr<std::byte> memory;
    std::size_t size = 0;

    std::byte* with_room(const char* label, std::size_t bytes);
  };

  std::vector<const Order*> orders_;
  Buffer parcel_, results_;
  std::vector<std::byte> parcel_host_;
  std::size_t result_bytes_ = 0;
};

} // namespace aqwake::solver
