// A small kernel with the fault that the argument names, for the emulated GPU to find.

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <string>
#include <vector>

namespace {

using Policy = Kokkos::TeamPolicy<>;
using DeviceView = Kokkos::View<double*>;
using HostView = Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
constexpr int values = 1000, teams = 3, threads = 256, bins = 8;

enum class Fault {
  none,
  no_barrier,
  host_reads_device,
  kernel_reads_host,
  no_atomic,
  dirty_scratch,
  out_of_bounds,
  sum_after_sum
};

/// Each team bins the values in scratch memory, and adds up its bins twice.
struct AddUp {
  const double* input;
  double* total;
  Fault fault;

  void operator()(const Policy::member_type& team) const {
    auto* bin = static_cast<double*>(team.team_scratch(0).get_shmem(bins * sizeof(double)));
    const auto each_bin = Kokkos::TeamThreadRange(team, bins);
    if (fault != Fault::dirty_scratch) {
      Kokkos::parallel_for(each_bin, [&](int k) { bin[k] = 0; });
    }
    team.team_barrier();
    Kokkos::parallel_for(
        Kokkos::TeamThreadRange(team, fault == Fault::out_of_bounds ? values + 1 : values),
        [&](int i) { Kokkos::atomic_add(bin + i % bins, input[i]); });
    if (fault != Fault::no_barrier) {
      team.team_barrier();
    }
    double first = 0, second = 0;
    Kokkos::parallel_reduce(
        each_bin, [&](int k, double& sum) { sum += bin[k]; }, first);
    if (fault != Fault::sum_after_sum) {
      team.team_barrier();
    }
    Kokkos::parallel_reduce(
        each_bin, [&](int k, double& sum) { sum += bin[k]; }, second);
    if (team.team_rank() == 0 && fault == Fault::no_atomic) {
      *total += first + second;
    } else if (team.team_rank() == 0) {
      Kokkos::atomic_add(total, first + second);
    }
  }
};

double add_up(Fault fault) {
  std::vector<double> ones(values, 1);
  const DeviceView input("input", values), total("total", 1);
  Kokkos::deep_copy(input, HostView(ones.data(), values));
  Kokkos::parallel_for(
      "add_up", Policy(teams, threads).set_scratch_size(0, Kokkos::PerTeam(bins * sizeof(double))),
      AddUp{fault == Fault::kernel_reads_host ? ones.data() : input.data(), total.data(), fault});
  double result = 0;
  Kokkos::deep_copy(HostView(&result, 1), total);
  return fault == Fault::host_reads_device ? *total.data() : result;
}

} // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> names{
      "none",      "no_barrier",    "host_reads_device", "kernel_reads_host",
      "no_atomic", "dirty_scratch", "out_of_bounds",     "sum_after_sum"};
  const auto name = std::find(names.begin(), names.end(), argc == 2 ? argv[1] : "");
  if (name == names.end()) {
    return 2;
  }
  Kokkos::initialize();
  const double result = add_up(static_cast<Fault>(name - names.begin()));
  Kokkos::finalize();
  return result == 2 * teams * values ? 0 : 1;
}
