#include "courier.hpp"

#include "kernels/core/target.hpp"
#include "memory.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace aqwake::solver {
namespace {

/// A copy of more bytes takes much longer than its wait, and goes by itself.
constexpr std::size_t most_bytes = std::size_t{1} << 20;

thread_local Courier* current = nullptr;

} // namespace

Courier::Service::Service(Courier& courier) { current = AQWAKE_CPU_KERNELS ? nullptr : &courier; }
Courier::Service::~Service() { current = nullptr; }
Courier* Courier::serving() { return current; }

Courier::Courier(const std::vector<kernels::ArrayEntry>& entries, int lanes) : lanes_(lanes) {
  for (const kernels::ArrayEntry& entry : entries) {
    if (entry.bytes > 0 &&
        (entry.life == kernels::Life::along_xi || entry.life == kernels::Life::scratch)) {
      strips_.push_back({entry.data, static_cast<std::size_t>(entry.bytes)});
    }
  }
  std::sort(strips_.begin(), strips_.end(),
            [](const Strip& a, const Strip& b) { return a.data < b.data; });
}

void Courier::open_block() {
  for (Lane& lane : lanes_) {
    lane.reads.clear();
  }
  brought_.reset();
  for (Habit& habit : habits_) {
    if (std::exchange(habit.expected, false)) {
      habit.last = std::exchange(habit.now, {});
    }
  }
}

void Courier::expect(Occasion occasion, int lane) {
  Habit& habit = habits_[static_cast<std::size_t>(occasion)];
  habit.expected = true;
  for (const auto& [strip, offset, bytes] : habit.last) {
    lanes_[lane].reads.push_back(
        {strips_[strip].data + lane * strips_[strip].bytes + offset, bytes});
  }
}

void Courier::settle() {
  for (int lane = 0; lane < static_cast<int>(lanes_.size()); ++lane) {
    make_writes(lane);
  }
  open_block();
}

std::optional<Courier::Place> Courier::place_of(const void* address, std::size_t bytes) {
  const auto* first = static_cast<const std::byte*>(address);
  const auto behind =
      std::upper_bound(strips_.begin(), strips_.end(), first,
                       [](const std::byte* at, const Strip& strip) { return at < strip.data; });
  if (behind == strips_.begin()) {
    return {};
  }
  const Strip& strip = behind[-1];
  const auto distance = static_cast<std::size_t>(first - strip.data);
  if (distance / strip.bytes >= lanes_.size()) {
    return {};
  }
  if (distance % strip.bytes + bytes > strip.bytes) {
    settle(); // it spans several lanes
    return {};
  }
  return Place{static_cast<std::size_t>(behind - strips_.begin()) - 1, distance % strip.bytes,
               static_cast<int>(distance / strip.bytes)};
}

bool Courier::write(void* to, const void* values, std::size_t bytes) {
  const std::optional<Place> place = place_of(to, bytes);
  if (!place) {
    return false;
  }
  auto* first = static_cast<std::byte*>(to);
  const auto* given = static_cast<const std::byte*>(values);
  Lane& lane = lanes_[place->lane];
  for (const Read& read : lane.reads) {
    const std::byte* begin = std::max<const std::byte*>(first, read.from);
    const std::byte* end = std::min<const std::byte*>(first + bytes, read.from + read.bytes);
    if (read.values != nullptr && begin < end) {
      std::byte* brought = read.values + (begin - read.from);
      given != nullptr ? std::memcpy(brought, given + (begin - first), end - begin)
                       : std::memset(brought, 0, end - begin);
    }
  }
  if (given != nullptr && bytes > most_bytes) {
    make_writes(place->lane);
    return false;
  }
  lane.writes.push_back({first, bytes, {given, given != nullptr ? given + bytes : given}});
  return true;
}

bool Courier::read(void* to_host, const void* from, std::size_t bytes) {
  const std::optional<Place> place = place_of(from, bytes);
  if (!place) {
    return false;
  }
  if (bytes <= most_bytes) {
    habits_[static_cast<std::size_t>(occasion_)].now.insert({place->strip, place->offset, bytes});
  }
  const auto* first = static_cast<const std::byte*>(from);
  for (const Read& read : lanes_[place->lane].reads) {
    if (read.values != nullptr && first >= read.from && first + bytes <= read.from + read.bytes) {
      std::memcpy(to_host, read.values + (first - read.from), bytes);
      return true;
    }
  }
  make_writes(place->lane);
  return false;
}

std::vector<Courier::Write> Courier::take_writes(int lane) {
  return std::exchange(lanes_[lane].writes, {});
}

void Courier::make_writes(int lane) {
  for (const Write& write : take_writes(lane)) {
    write.values.empty() ? zero_now(write.to, write.bytes)
                         : upload_now(write.to, write.values.data(), write.bytes);
  }
}

} // namespace aqwake::solver
