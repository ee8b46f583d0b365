#include "teams.hpp"

#include "findings.hpp"
#include "memory.hpp"
#include "settings.hpp"
#include "statistics.hpp"

#include <Kokkos_Core.hpp>

#include <cstdio>
#include <cstring>
#include <utility>

/// Saves the registers that a call keeps, and goes on with another stack. swapcontext would make a
/// system call each time.
extern "C" [[gnu::visibility("hidden")]] void emulated_gpu_switch(void** from, void* to);
asm(R"(
  .pushsection .text
emulated_gpu_switch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
  .popsection
)");

namespace emulated_gpu {
namespace {

enum class Wait { barrier, sum, scan, end };

struct Fibre {
  void* stack;
  Wait waits_for;
  Site site;
  double value;
  std::size_t scratch_taken;
};

const bool backwards = setting("BACKWARDS", 0) != 0;
const auto ignored_barrier = static_cast<std::size_t>(setting("IGNORE_BARRIER", 0));

const Launch* running = nullptr;
Fibre fibres[most_threads];
void* scheduler = nullptr;
double team_total = 0;

/// Hands over to the next thread, and after the last to the scheduler.
void wait(Wait what, Site site) {
  Fibre& fibre = fibres[now.thread];
  fibre.waits_for = what;
  fibre.site = site;
  now.thread += backwards ? -1 : 1;
  const bool last = now.thread < 0 || now.thread == running->threads;
  emulated_gpu_switch(&fibre.stack, last ? scheduler : fibres[now.thread].stack);
}

void run_thread() {
  running->body(private_memory, Member{now.team, now.thread, running->threads});
  wait(Wait::end, 0);
}

void start_fibres() {
  for (int thread = 0; thread < running->threads; ++thread) {
    auto** top =
        reinterpret_cast<void**>(private_memory + functor_room + (thread + 1) * stack_bytes);
    // What emulated_gpu_switch pops: six registers and where to return to.
    top[-2] = reinterpret_cast<void*>(run_thread);
    fibres[thread] = {top - 8, Wait::end, 0, 0, 0};
  }
}

/// Runs every thread until it waits, and returns for what they all do.
Wait run_to_next_wait() {
  now.thread = backwards ? running->threads - 1 : 0;
  emulated_gpu_switch(&scheduler, fibres[now.thread].stack);
  now.thread = host;
  // Compilers duplicate calls, so threads at one barrier may wait at different sites.
  for (int thread = 1; thread < running->threads; ++thread) {
    if (fibres[thread].waits_for != fibres[0].waits_for) {
      report_and_exit("only some threads of a team reach a barrier, sum or scan", nullptr,
                      std::max(fibres[thread].site, fibres[0].site));
    }
  }
  return fibres[0].waits_for;
}

void add_up_values() {
  team_total = 0;
  for (int thread = 0; thread < running->threads; ++thread) {
    team_total += std::exchange(fibres[thread].value, team_total);
  }
}

/// Barriers are numbered from 1, in the order in which the run first meets them.
bool is_ignored(Site site) {
  static std::vector<Site> met;
  if (met.size() < ignored_barrier && std::find(met.begin(), met.end(), site) == met.end()) {
    met.push_back(site);
    if (met.size() == ignored_barrier) {
      std::fprintf(stderr, "Ignoring the barrier at %s\n", source_lines({site})[0].c_str());
    }
  }
  return ignored_barrier > 0 && met.size() == ignored_barrier && met.back() == site;
}

/// Kokkos does not promise that a sum or a scan is a barrier, so neither starts an epoch.
void run_team() {
  make_fresh(scratch, running->scratch_bytes);
  start_fibres();
  now.first_epoch_of_team = ++now.epoch;
  Site open_sum = 0;
  for (Wait wait = run_to_next_wait(); wait != Wait::end; wait = run_to_next_wait()) {
    const Site site = fibres[0].site;
    count_wait(wait == Wait::barrier);
    if (wait != Wait::barrier) {
      add_up_values();
      // Before Kokkos 4.0, the next one may overwrite a sum that some threads have yet to read.
      if (open_sum != 0) {
        report("a sum or scan follows a sum without a barrier", nullptr, site, open_sum);
      }
      open_sum = wait == Wait::sum ? site : 0;
    }
    if (wait == Wait::barrier && !is_ignored(site)) {
      ++now.epoch;
      open_sum = 0;
    }
  }
  count_team();
}

} // namespace

void start_teams() {
  private_memory = reserve(private_bytes, true);
  // As loosely aligned as CUDA's.
  static const auto memory = allocate("scratch", scratch_room + 8);
  forget(static_cast<char*>(memory.get()), scratch_room + 8);
  scratch = static_cast<char*>(memory.get()) + 8;
}

void launch(const Launch& launch) {
  require_own_thread();
  now.kernel = launch.label;
  if (launch.threads < 1 || launch.threads > launch.thread_limit || launch.teams < 0 ||
      launch.scratch_bytes > scratch_room || launch.functor_bytes > functor_room) {
    report_and_exit("a launch's teams, scratch memory or functor are too large for a GPU", nullptr,
                    site_of(__builtin_return_address(0)));
  }
  const OpenArena open;
  count_launch(launch.functor_bytes);
  std::memcpy(private_memory, launch.functor, launch.functor_bytes);
  running = &launch;
  now.first_epoch_of_launch = ++now.epoch;
  for (int k = 0; k < launch.teams; ++k) {
    now.team = backwards ? launch.teams - 1 - k : k;
    run_team();
  }
  forget(scratch, launch.scratch_bytes);
  now.kernel = nullptr;
}

void barrier() { wait(Wait::barrier, site_of(__builtin_return_address(0))); }

double team_sum(double own) {
  fibres[now.thread].value = own;
  wait(Wait::sum, site_of(__builtin_return_address(0)));
  return team_total;
}

double team_scan(double own, double& total) {
  fibres[now.thread].value = own;
  wait(Wait::scan, site_of(__builtin_return_address(0)));
  total = team_total;
  return fibres[now.thread].value;
}

void* take_scratch(std::size_t bytes) {
  std::size_t& taken = fibres[now.thread].scratch_taken;
  if (taken + bytes > running->scratch_bytes) {
    return nullptr;
  }
  return scratch + std::exchange(taken, taken + (bytes + 7) / 8 * 8);
}

} // namespace emulated_gpu
