#include "console.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <sys/ioctl.h>
#include <unistd.h>

namespace aqwake::diagnostics {

namespace {

/// Errors are ignored: a closed pipe must not end a run.
void print(std::FILE* stream, const std::string& text) {
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

/// Open MPI gives its ranks a terminal even when its own output goes to a log file.
bool on_terminal() { return ::isatty(STDOUT_FILENO) != 0 && !std::getenv("OMPI_COMM_WORLD_SIZE"); }

} // namespace

Console::Console(bool enabled) : enabled_(enabled), terminal_(enabled && on_terminal()) {}

Console::~Console() { clear_status(); }

int Console::width() const {
  winsize size{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void Console::line(const std::string& text) {
  clear_status();
  if (enabled_)
    print(stdout, text + '\n');
}

void Console::warning(const std::string& text) {
  clear_status();
  if (enabled_)
    print(stderr, "warning: " + text + '\n');
}

void Console::status(const std::string& text) {
  if (!terminal_)
    return;
  print(stdout, '\r' + text.substr(0, width() - 1) + "\033[K");
  status_shown_ = true;
}

void Console::clear_status() {
  if (status_shown_)
    print(stdout, "\r\033[K");
  status_shown_ = false;
}

std::string describe_seconds(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 10)
    return fmt::format("{:.1f} s", seconds);
  if (whole < 60)
    return fmt::format("{} s", whole);
  if (whole < 3600)
    return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole % 3600 / 60);
}

} // namespace aqwake::diagnostics
