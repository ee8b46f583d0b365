#pragma once

#include "input/deck/config.hpp"
#include "state/problem.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::run {

/// The text of `input.toml`. Its last line names the tables of beams and lasers, by which a later
/// run tells them from files of the user's.
std::string deck_to_store(const input::Config& config, const state::Problem& problem);

enum class Start { afresh, from_checkpoint, already_done };

/// A run's folder: what may happen to the results in it, and the removal of those alone.
/// While the object lives, another run cannot use the folder.
class OutputFolder {
public:
  /// `deck` is the text of the run's `input.toml`. Keeps references to it and to `config`.
  OutputFolder(std::filesystem::path path, const input::Config& config, const std::string& deck);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// Changes nothing. Throws InputError where results would be lost without leave.
  Start decide(bool resume, bool overwrite) const;

  /// Removes the earlier results and writes `input.toml`.
  void begin_afresh();
  /// Removes what was written after the checkpoint, but for the tables, which cut themselves back.
  void begin_at(int step);
  /// After the last step: the restart data stays only if the deck asks for regular checkpoints.
  void tidy() const;

private:
  void lock();
  std::optional<std::string> earlier_deck() const;
  std::vector<std::filesystem::path> earlier_results() const;
  void protect_inputs(const std::vector<std::filesystem::path>& doomed) const;

  std::filesystem::path path_;
  const input::Config& config_;
  const std::string& deck_;
  int lock_ = -1;
};

} // namespace aqwake::run
