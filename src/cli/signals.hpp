#pragma once

namespace aqwake::cli {

/// From now on SIGTERM, SIGINT and SIGUSR1 only raise the flag below, though a second Ctrl-C ends
/// the program at once. A file size limit or a closed pipe becomes an ordinary write error.
void catch_signals();

bool stop_signal_arrived();

} // namespace aqwake::cli
