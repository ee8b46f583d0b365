#pragma once

namespace aqwake::cli {

/// GNU's OpenMP threads spin for milliseconds while they wait. On a busy machine that takes the
/// core from the very thread that they wait for. The library reads its settings as it is loaded, so
/// this starts the program again with a short spin, unless the user has chosen how threads wait.
void shorten_spinning(char** argv);

} // namespace aqwake::cli
