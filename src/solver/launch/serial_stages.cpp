#include "kernels/schedule/stages.hpp"
#include "serial_kernels.hpp"

namespace aqwake::solver::serial {

[[gnu::flatten]] void run_node_stage(const kernels::Modules& modules, const kernels::Lane& lane,
                                     const kernels::Task& task) {
  kernels::NodeStages(kernels::SerialWorker{}, modules, lane).run(task);
}

void move_particles(const kernels::Modules& modules, const kernels::Lane& lane) {
  kernels::move_particles(kernels::SerialWorker{}, modules, lane);
}

} // namespace aqwake::solver::serial
