#include "findings.hpp"

#include "memory.hpp"
#include "teams.hpp"

#include <csignal>
#include <cstdio>
#include <map>
#include <ucontext.h>
#include <unistd.h>
#include <utility>

namespace emulated_gpu {
namespace {

constexpr int exit_status = 66;
/// One missing barrier makes many races. More findings than these would only hide the first.
constexpr std::size_t most_findings = 12;

struct Finding {
  std::string text;
  Site site, other;
};
std::vector<Finding> findings;

std::map<int, struct sigaction> earlier_actions;
char signal_stack[256 << 10];

void on_signal(int signal, siginfo_t* info, void* context) {
  const auto instruction = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP];
  const auto site = static_cast<Site>(instruction - code_base);
  if (signal == SIGILL) {
    report_and_exit("an index is out of range", nullptr, site);
  }
  if (now.thread != host) {
    report_and_exit("a kernel touches memory that does not exist", nullptr, site);
  }
  if (on_device(info->si_addr)) {
    report_and_exit("the host touches device memory", info->si_addr, site);
  }
  // It is not the GPU's business. The instruction faults again, into the earlier handler.
  sigaction(signal, &earlier_actions[signal], nullptr);
}

} // namespace

void report(const char* fault, const void* address, Site site, Site other) {
  for (const Finding& finding : findings) {
    if (finding.site == site && finding.other == other) {
      return;
    }
  }
  std::string text = fault;
  if (on_device(address)) {
    text += "; array " + label_at(address);
  }
  if (now.kernel != nullptr) {
    text += std::string("; kernel ") + now.kernel + ", team " + std::to_string(now.team);
  }
  if (now.thread != host) {
    text += ", thread " + std::to_string(now.thread);
  }
  findings.push_back({text, site, other});
  if (findings.size() == most_findings) {
    exit_on_findings();
  }
}

void report_and_exit(const char* fault, const void* address, Site site) {
  report(fault, address, site);
  exit_on_findings();
  std::abort();
}

void exit_on_findings() {
  if (findings.empty()) {
    return;
  }
  std::vector<Site> sites;
  for (const Finding& finding : findings) {
    sites.insert(sites.end(), {finding.site, finding.other});
  }
  const std::vector<std::string> lines = source_lines(sites);
  for (std::size_t k = 0; k < findings.size(); ++k) {
    std::fprintf(stderr, "emulated GPU: %s\n    at %s\n", findings[k].text.c_str(),
                 lines[2 * k].c_str());
    if (findings[k].other != 0) {
      std::fprintf(stderr, "    after %s\n", lines[2 * k + 1].c_str());
    }
  }
  std::fflush(nullptr);
  _exit(exit_status);
}

void catch_signals() {
  // A thread's own stack is small, and may be what has overflowed.
  const stack_t stack{signal_stack, 0, sizeof signal_stack};
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  action.sa_sigaction = on_signal;
  for (const int signal : {SIGSEGV, SIGILL}) {
    sigaction(signal, &action, &earlier_actions[signal]);
  }
}

void require_own_thread() {
  if (!started_runtime) {
    report_and_exit("Kokkos is called on a thread that did not start it", nullptr,
                    site_of(__builtin_return_address(0)));
  }
}

} // namespace emulated_gpu
