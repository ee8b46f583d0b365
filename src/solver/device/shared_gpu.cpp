#include "shared_gpu.hpp"

#include "round.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

namespace aqwake::solver {
namespace {

using Clock = std::chrono::steady_clock;
using Lock = std::unique_lock<std::mutex>;

class SharedGpu {
public:
  SharedGpu(std::size_t members, int preparing, Room whole)
      : room(whole), members_(members), most_preparing_(preparing) {}

  const Room room;

  // For the threads of members.

  /// Runs one member after another, until none is left.
  void work(const std::function<void(std::size_t)>& member, std::optional<Room>& claim) {
    Lock lock(mutex_);
    while (true) {
      turn_.wait(lock, [&] { return next_ == members_ || preparing_ < most_preparing_; });
      if (next_ == members_) {
        return;
      }
      const std::size_t index = next_++;
      ++preparing_;
      claim.reset();
      lock.unlock();
      member(index);
      lock.lock();
      --(claim ? claims_ : preparing_);
      taken_.host -= claim ? claim->host : 0;
      taken_.device -= claim ? claim->device : 0;
      ++ended_;
      turn_.notify_all();
      news_.notify_one();
    }
  }

  void claim(Room need) {
    // The rest is for beams that grow, for the rounds, and for members that are being set up.
    constexpr double host_share = 0.5, device_share = 0.8;
    Lock lock(mutex_);
    turn_.wait(lock, [&] {
      return claims_ == 0 || (taken_.host + need.host <= host_share * room.host &&
                              taken_.device + need.device <= device_share * room.device);
    });
    taken_ = {taken_.host + need.host, taken_.device + need.device};
    ++claims_;
    --preparing_;
    turn_.notify_all();
  }

  void request(const std::function<void()>& work) {
    std::packaged_task<void()> task(std::cref(work));
    std::future<void> done = task.get_future();
    tell([&] { requests_.push_back(std::move(task)); });
    done.get();
  }

  void solve(const Order& order) {
    std::promise<void> promise;
    std::future<void> done = promise.get_future();
    tell([&] { waiting_.push_back({&order, std::move(promise)}); });
    done.get();
  }

  void attend(int change) {
    tell([&] { attending_ += change; });
  }

  // For the thread that calls Kokkos.

  /// A round starts when all attending members have ordered, or when the device has been idle for
  /// half as long as the last round took. Those that are late join the next one, so a member's
  /// output overlaps with the others' kernels.
  void serve() {
    // A request seldom comes alone, and the next would have to wait for a whole round.
    constexpr std::chrono::microseconds linger(100), least_patience(1000);
    Clock::duration patience = least_patience;
    Clock::time_point idle_since = Clock::now(), last_request;
    Lock lock(mutex_);
    while (ended_ < members_) {
      const bool all = static_cast<int>(waiting_.size()) >= attending_;
      const auto due =
          std::min(idle_since + patience, all ? last_request + linger : Clock::time_point::max());
      if (!waiting_.empty() && Clock::now() >= due) {
        const auto started = Clock::now();
        run_round(lock);
        idle_since = Clock::now();
        patience = std::max<Clock::duration>((idle_since - started) / 2, least_patience);
      } else if (!requests_.empty()) {
        std::packaged_task<void()> task = std::move(requests_.front());
        requests_.pop_front();
        lock.unlock();
        task();
        lock.lock();
        last_request = Clock::now();
      } else if (waiting_.empty()) {
        news_.wait(lock);
      } else {
        news_.wait_until(lock, due);
      }
    }
  }

private:
  struct Waiting {
    const Order* order;
    std::promise<void> done;
  };

  template <class Change>
  void tell(const Change& change) {
    const Lock lock(mutex_);
    change();
    news_.notify_one();
  }

  void run_round(Lock& lock) {
    std::vector<Waiting> batch = std::exchange(waiting_, {});
    lock.unlock();
    std::vector<const Order*> orders;
    for (const Waiting& waiting : batch) {
      orders.push_back(waiting.order);
    }
    std::exception_ptr failure;
    try {
      round_.start(orders);
      round_.finish();
    } catch (...) {
      failure = std::current_exception();
    }
    for (Waiting& waiting : batch) {
      failure ? waiting.done.set_exception(failure) : waiting.done.set_value();
    }
    lock.lock();
  }

  const std::size_t members_;
  const int most_preparing_;
  Round round_;

  std::mutex mutex_;
  std::condition_variable news_, turn_; ///< for the serving thread, and for those of members
  std::size_t next_ = 0, ended_ = 0;
  int preparing_ = 0, claims_ = 0, attending_ = 0;
  Room taken_;
  std::deque<std::packaged_task<void()>> requests_;
  std::vector<Waiting> waiting_;
};

// On the thread of a member.
thread_local SharedGpu* shared = nullptr;
thread_local std::optional<Room> claimed;

} // namespace

void share_gpu(std::size_t members, int at_once, int preparing, Room room,
               const std::function<void(std::size_t)>& member) {
  SharedGpu gpu(members, preparing, room);
  std::vector<std::thread> threads;
  threads.reserve(at_once);
  try {
    while (threads.size() < std::min<std::size_t>(members, at_once)) {
      threads.emplace_back([&] {
        shared = &gpu;
        gpu.work(member, claimed);
      });
    }
  } catch (const std::system_error&) {
    if (threads.empty()) {
      throw;
    }
  }
  gpu.serve();
  for (std::thread& thread : threads) {
    thread.join();
  }
}

void claim_room(Room need) {
  if (is_member() && !claimed) {
    shared->claim(need);
    claimed = need;
  }
}

std::optional<double> shared_device_memory() {
  return is_member() ? std::optional(shared->room.device) : std::nullopt;
}

bool is_member() { return shared != nullptr; }

void on_device_thread(const std::function<void()>& work) {
  is_member() ? shared->request(work) : work();
}

void solve_in_shared_round(const Order& order) { shared->solve(order); }

Attendance::Attendance() {
  if (is_member()) {
    shared->attend(1);
  }
}

Attendance::~Attendance() {
  if (is_member()) {
    shared->attend(-1);
  }
}

} // namespace aqwake::solver
