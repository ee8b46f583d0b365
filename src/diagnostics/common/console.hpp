#pragma once

#include <string>

namespace aqwake::diagnostics {

/// A run's messages: news on the standard output and warnings on the standard error.
class Console {
public:
  /// A console that is not `enabled` prints nothing.
  explicit Console(bool enabled);
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  bool is_terminal() const { return terminal_; }
  int width() const;

  void line(const std::string& text);
  void warning(const std::string& text);
  /// On a terminal: a line that the next message replaces.
  void status(const std::string& text);

private:
  void clear_status();

  bool enabled_, terminal_;
  bool status_shown_ = false;
};

/// "0.4 s", "3 min 20 s", "2 h 05 min".
std::string describe_seconds(double seconds);

} // namespace aqwake::diagnostics
