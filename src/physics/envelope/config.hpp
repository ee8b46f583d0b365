#pragma once

namespace aqwake::physics::envelope {

/// Of its LaserModel and its mesh.
inline constexpr const char* model_name = "envelope";

} // namespace aqwake::physics::envelope
