#pragma once

namespace aqwake::testing {

/// Runs the test cases that the command line selects and returns the exit status. It stands apart
/// from the mains so that Catch2's implementation is compiled once.
int run_session(int argc, char** argv);

} // namespace aqwake::testing
