#pragma once

namespace aqwake::kernels {

/// The conservative scheme pushes once a layer, doing both. The paper's pushes twice to deposit
/// and a third time to keep.
struct PushMode {
  bool keep = true;
  bool deposit = true;
};

} // namespace aqwake::kernels
