#include "round.hpp"

#include "memory.hpp"
#include "solver/launch/stopwatch.hpp"

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstring>

namespace aqwake::solver {
namespace {

using kernels::Move;

/// Lays tables and values out one after another, for memory that will lie at `base`.
class Layout {
public:
  /// Without `host` it only measures.
  explicit Layout(std::byte* base = nullptr, std::byte* host = nullptr)
      : base_(reinterpret_cast<std::uintptr_t>(base)), host_(host) {}

  /// The place is as far into a word as `partner` is.
  std::size_t reserve(std::size_t bytes, const void* partner = nullptr) {
    constexpr std::size_t word = sizeof(Move::Word);
    const std::size_t place =
        (size_ + word - 1) / word * word + reinterpret_cast<std::uintptr_t>(partner) % word;
    size_ = place + bytes;
    return place;
  }
  template <class T>
  T* address(std::size_t place) const {
    return reinterpret_cast<T*>(base_ + place); // NOLINT(performance-no-int-to-ptr)
  }
  /// Returns where they will be.
  template <class T>
  const T* add(const T* values, std::size_t count, const void* partner = nullptr) {
    const std::size_t place = reserve(count * sizeof(T), partner);
    if (host_ != nullptr && count > 0) {
      std::memcpy(host_ + place, values, count * sizeof(T));
    }
    return address<T>(place);
  }
  template <class T>
  const T* add(const std::vector<T>& values) {
    return add(values.data(), values.size());
  }
  std::size_t size() const { return size_; }

private:
  std::uintptr_t base_;
  std::byte* host_;
  std::size_t size_ = 0;
};

/// Gives moves to as many teams as their size is worth.
void add_errands(std::vector<Errand>& errands, const Move* on_device,
                 const std::vector<Move>& moves) {
  constexpr std::size_t team_bytes = 64 << 10, most_teams = 1024;
  std::size_t bytes = 0;
  for (const Move& move : moves) {
    bytes += move.bytes;
  }
  const auto teams = static_cast<int>(std::min((bytes + team_bytes - 1) / team_bytes, most_teams));
  for (int team = 0; team < teams; ++team) {
    errands.push_back({on_device, on_device + moves.size(), team, teams});
  }
}

/// The calls of those runs that want one kernel next. The others have null.
using SharedCall = std::vector<const Call*>;

/// Keeps each run's calls in their order. The run with the most calls left picks the next kernel,
/// so one that needs fewer passes of a solver waits for the rest to catch up.
std::vector<SharedCall> merge(const std::vector<std::vector<Call>>& plans) {
  std::vector<SharedCall> merged;
  std::vector<std::size_t> left;
  for (const auto& plan : plans) {
    left.push_back(plan.size());
  }
  const auto next = [&](std::size_t run) { return &plans[run][plans[run].size() - left[run]]; };
  while (true) {
    const std::size_t first = std::max_element(left.begin(), left.end()) - left.begin();
    if (left[first] == 0) {
      return merged;
    }
    const auto kernel = next(first)->start;
    SharedCall& shared = merged.emplace_back(plans.size(), nullptr);
    for (std::size_t run = 0; run < plans.size(); ++run) {
      if (left[run] > 0 && next(run)->start == kernel) {
        shared[run] = next(run);
        --left[run];
      }
    }
  }
}

/// All that a round sends to the device.
class Parcel {
public:
  Parcel(const std::vector<const Order*>& orders, const std::vector<SharedCall>& calls)
      : orders_(orders), calls_(calls) {
    for (const Order* order : orders) {
      first_job_.push_back(static_cast<int>(writes_.size()));
      for (const kernels::Cursor& cursor : *order->cursors) {
        writes_.push_back(order->courier->take_writes(cursor.lane));
      }
    }
    first_job_.push_back(static_cast<int>(writes_.size()));
  }

  /// Sets the public members, which then point into `layout`.
  void lay_out(Layout& layout, Layout& results) {
    std::vector<Job> jobs;
    std::vector<Errand> inward, outward;
    for (int run = 0; run < static_cast<int>(orders_.size()); ++run) {
      const Order& order = *orders_[run];
      for (int cursor = 0; cursor < static_cast<int>(order.cursors->size()); ++cursor) {
        const std::vector<Move> in = moves_in(layout, order, cursor, writes_[jobs.size()]);
        const Move* first = layout.add(in);
        jobs.push_back(
            {order.job.core, order.job.workspace, run, cursor, first, first + in.size()});
        if (!order.makes_writes) {
          add_errands(inward, first, in);
        }
        std::vector<Move> out;
        for (const Courier::Read& read : order.courier->reads((*order.cursors)[cursor].lane)) {
          out.push_back({results.address<std::byte>(results.reserve(read.bytes, read.from)),
                         read.from, read.bytes});
        }
        add_errands(outward, layout.add(out), out);
      }
    }
    before = {layout.add(inward), static_cast<int>(inward.size())};
    after = {layout.add(outward), static_cast<int>(outward.size())};
    const Job* all = layout.add(jobs);
    launches.clear();
    for (const SharedCall& call : calls_) {
      launches.push_back(launch_of(layout, call, all));
    }
  }

  struct Errands {
    const Errand* first = nullptr;
    int count = 0;

    void start() const {
      if (count > 0) {
        start_errands(first, count);
      }
    }
  };
  Errands before, after;
  std::vector<Launch> launches;

private:
  static std::vector<Move> moves_in(Layout& layout, const Order& order, int cursor,
                                    const std::vector<Courier::Write>& writes) {
    std::vector<Move> moves{
        {reinterpret_cast<std::byte*>(order.cursors_on_device + cursor),
         reinterpret_cast<const std::byte*>(layout.add(&(*order.cursors)[cursor], 1)),
         sizeof(kernels::Cursor)}};
    for (const Courier::Write& write : writes) {
      moves.push_back(
          {write.to,
           write.values.empty() ? nullptr : layout.add(write.values.data(), write.bytes, write.to),
           write.bytes});
    }
    return moves;
  }

  /// It covers the jobs from the first run that has a part to the last.
  Launch launch_of(Layout& layout, const SharedCall& call, const Job* jobs) const {
    Launch launch;
    std::vector<Argument> arguments(call.size());
    int first = -1;
    for (std::size_t run = 0; run < call.size(); ++run) {
      if (call[run] != nullptr) {
        arguments[run] = call[run]->argument;
        first = first < 0 ? first_job_[run] : first;
        launch.job_count = first_job_[run + 1] - first;
        launch.items = std::max(launch.items, arguments[run].items);
        launch.scratch_bytes = std::max(launch.scratch_bytes, arguments[run].scratch_bytes);
      }
    }
    launch.jobs = jobs + first;
    launch.arguments = layout.add(arguments);
    return launch;
  }

  const std::vector<const Order*>& orders_;
  const std::vector<SharedCall>& calls_;
  std::vector<int> first_job_;                      ///< of each run, and behind the last
  std::vector<std::vector<Courier::Write>> writes_; ///< of each job
};

/// Whether a team for each lane gives every multiprocessor of 2048 threads the two that it holds.
bool fills_device(const std::vector<const Order*>& orders) {
  std::size_t lanes = 0;
  for (const Order* order : orders) {
    lanes += order->cursors->size();
  }
  return 1024 * lanes >= static_cast<std::size_t>(Kokkos::DefaultExecutionSpace().concurrency());
}

} // namespace

std::byte* Round::Buffer::with_room(const char* label, std::size_t bytes) {
  if (bytes > size) {
    memory.reset();
    size = 0;
    memory = allocate_on_device(label, bytes + bytes / 2);
    size = bytes + bytes / 2;
  }
  return memory.get();
}

void Round::start(const std::vector<const Order*>& orders) {
  orders_ = orders;
  const bool full = fills_device(orders);
  std::vector<std::vector<Call>> plans(orders.size());
  for (std::size_t run = 0; run < orders.size(); ++run) {
    orders[run]->plan(full, plans[run]);
  }
  const std::vector<SharedCall> calls = merge(plans);

  Parcel parcel(orders, calls);
  Layout layout, results;
  parcel.lay_out(layout, results);
  parcel_host_.resize(layout.size());
  result_bytes_ = results.size();
  layout = Layout(parcel_.with_room("parcel", layout.size()), parcel_host_.data());
  results = Layout(results_.with_room("results", result_bytes_));
  parcel.lay_out(layout, results);
  upload_now(parcel_.memory.get(), parcel_host_.data(), parcel_host_.size());

  // The first run stands for all, or a large ensemble would time every round.
  const bool timed = orders.front()->timed;
  Kokkos::Profiling::pushRegion("aqwake::round");
  parcel.before.start();
  Stopwatch watch;
  for (std::size_t k = 0; k < calls.size(); ++k) {
    const auto taking_part = [](const Call* call) { return call != nullptr; };
    (*std::find_if(calls[k].begin(), calls[k].end(), taking_part))->start(parcel.launches[k]);
    if (timed) {
      Kokkos::fence();
      double seconds = 0;
      watch.lap(seconds);
      for (const Call* call : calls[k]) {
        if (taking_part(call)) {
          *call->seconds += seconds;
        }
      }
    }
  }
  parcel.after.start();
  Kokkos::Profiling::popRegion();
}

void Round::finish() {
  if (result_bytes_ == 0) {
    Kokkos::fence();
    return;
  }
  const auto brought = std::make_shared<std::vector<std::byte>>(result_bytes_);
  download_now(brought->data(), results_.memory.get(), result_bytes_);
  Layout results;
  for (const Order* order : orders_) {
    order->courier->keep(brought);
    for (const kernels::Cursor& cursor : *order->cursors) {
      for (Courier::Read& read : order->courier->reads(cursor.lane)) {
        read.values = brought->data() + results.reserve(read.bytes, read.from);
      }
    }
  }
}

} // namespace aqwake::solver
