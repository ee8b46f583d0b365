#include <aqwake/reference.hpp>

#include "input/schema/keys.hpp"
#include "solver/runtime.hpp"

namespace aqwake {

std::string version() { return AQWAKE_VERSION; }

std::string build_description() {
  const int gpus = solver::visible_gpus();
  return solver::back_end() + ", " + solver::precision() + " precision, " +
         (AQWAKE_WITH_MPI ? "with MPI" : "without MPI") +
         (gpus > 0 ? ", " + std::to_string(gpus) + (gpus > 1 ? " GPUs" : " GPU") : "");
}

std::string keys(KeysFormat format) {
  return format == KeysFormat::markdown ? input::keys_markdown() : input::keys_text();
}

} // namespace aqwake
