#include "signals.hpp"

#include <atomic>
#include <csignal>
#include <ctime>
#include <initializer_list>

namespace aqwake::cli {

namespace {

/// When the first signal came, in milliseconds; zero before. A handler can reach only a global.
std::atomic<long> first_signal{0};
static_assert(std::atomic<long>::is_always_lock_free);

void note_signal(int number) {
  timespec time{};
  ::clock_gettime(CLOCK_MONOTONIC, &time);
  const long now = 1 + time.tv_sec * 1000 + time.tv_nsec / 1000000;
  long first = 0;
  if (first_signal.compare_exchange_strong(first, now))
    return;
  // Wrappers such as `timeout` deliver one signal twice in quick succession.
  if (number == SIGINT && now - first > 200) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

} // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  for (const int number : {SIGTERM, SIGINT, SIGUSR1})
    ::sigaction(number, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

bool stop_signal_arrived() { return first_signal != 0; }

} // namespace aqwake::cli
