#pragma once

#include <cstddef>
#include <functional>
#include <optional>

/// Lets many runs of one process use its GPU together. Each *member* has a host thread of its own.
/// One thread alone calls Kokkos, and solves the blocks that members ask for in shared rounds.
namespace aqwake::solver {

struct Order;

/// Bytes of memory.
struct Room {
  double host = 0, device = 0;
};

/// Calls `member(k)`, which must not throw, for each k below `members`, and returns when all have.
/// At most `at_once` run at a time, and at most `preparing` of those have yet to `claim_room`. The
/// calling thread must be the one that started the runtime.
void share_gpu(std::size_t members, int at_once, int preparing, Room room,
               const std::function<void(std::size_t)>& member);

// These may be called on any thread. Outside `share_gpu` there is nothing to wait for.

/// Waits until the members under way leave so much room, or there are none. The claim lasts until
/// the member ends, and only its first counts.
void claim_room(Room need);
/// The device's memory that was free before any member took some; nothing if this is no member.
std::optional<double> shared_device_memory();
bool is_member();
/// Does `work` on the thread that calls Kokkos, and throws what it throws.
void on_device_thread(const std::function<void()>& work);

/// For members only: returns once the order is done.
void solve_in_shared_round(const Order& order);
/// While one exists, rounds wait a little for this member's next order.
class Attendance {
public:
  Attendance();
  ~Attendance();
  Attendance(const Attendance&) = delete;
  Attendance& operator=(const Attendance&) = delete;
};

} // namespace aqwake::solver
