#pragma once

namespace aqwake::physics::resolved_laser {

/// Of its LaserModel.
inline constexpr const char* model_name = "resolved";

} // namespace aqwake::physics::resolved_laser
