#include <aqwake/trust.hpp>

#include "diagnostics/summary.hpp"

namespace aqwake {

Trust trust_of(const std::filesystem::path& folder) {
  const auto verdict = diagnostics::stored_verdict(folder);
  if (!verdict)
    return {};
  using Level = Trust::Level;
  return {verdict->failed            ? Level::failed
          : verdict->trust() == "ok" ? Level::ok
                                     : Level::doubtful,
          verdict->text()};
}

} // namespace aqwake
