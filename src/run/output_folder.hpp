#pragma once

#include "input/deck/config.hpp"
#include "state/problem.hpp"
#include "stored_deck.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::run {

/// The text of `input.toml`, from the deck before and after its set-up. Its last line names the
/// tables of beams and lasers, by which a later run tells them from files of the user's.
std::string deck_to_store(const input::Config& asked, const input::Config& config,
                          const state::Problem& problem);

/// The automatic values with which `deck` would continue the run in `folder`. There are none if it
/// continues that run as it is, or if it is another run.
KeyValues earlier_choices(const std::filesystem::path& folder, const std::string& deck);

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
  /// A warning if an output step before `step` has no snapshot. It is no refusal, since the results
  /// do not depend on them, and users move them away to make room.
  std::optional<std::string> missing_snapshots(const state::Problem& problem, int step) const;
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
