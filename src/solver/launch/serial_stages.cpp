#include "kernels/schedule/stages.hpp"
#include "serial_kernels.hpp"

namespace aqwake::solver::serial {

[[gnu::flatten]] void run_node_stage(const kernels::Modules& modules, const kernels::Lane& lane,
                                     const kernels::Task& task) {
  kernels::NodeStages(kernels::SerialWorker{}, modules, lane).run(task);
}

} // namespace aqwake::solver::serial
