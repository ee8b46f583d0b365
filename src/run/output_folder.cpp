#include "output_folder.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/measures/pulse_meter.hpp"
#include "diagnostics/module.hpp"
#include "diagnostics/summary.hpp"
#include "input/module.hpp"
#include "io/openpmd/openpmd_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <functional>
#include <sstream>
#include <sys/file.h>
#include <unistd.h>

namespace aqwake::run {

namespace {

namespace fs = std::filesystem;
namespace names = diagnostics::names;

constexpr const char* tables_heading = "\n# Tables:";

bool present(const fs::path& path) {
  std::error_code counts_as_absent;
  return fs::exists(fs::symlink_status(path, counts_as_absent));
}

std::string text_of(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

void remove_file(const fs::path& path) {
  std::error_code error;
  if (present(path) && !fs::remove(path, error) && error)
    throw RunError(path.string() + ": cannot be removed: " + error.message());
}

void remove_if_empty(const fs::path& folder) { ::rmdir(folder.c_str()); }

/// Other folders may be other runs'. An unfinished file at the top is replaced when its turn comes.
void remove_unfinished_files(const fs::path& folder) {
  for (const char* own : {names::series_folder, names::checkpoint_folder})
    io::remove_unfinished_files(folder / own);
}

std::vector<fs::path> series_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code no_series;
  for (const auto& entry : fs::directory_iterator(folder, no_series)) {
    const auto name = entry.path().filename().string();
    const auto digits = name.find_first_of("0123456789");
    if (digits != std::string::npos &&
        io::iteration_path(folder, std::strtoll(&name[digits], nullptr, 10)) == entry.path())
      files.push_back(entry.path());
  }
  return files;
}

std::vector<std::string> listed_tables(const std::string& deck) {
  const auto list = deck.rfind(tables_heading);
  std::istringstream words(list == std::string::npos ? "" : deck.substr(list));
  std::vector<std::string> tables;
  for (std::string word; words >> word;)
    if (const fs::path name = word;
        (name.extension() == ".csv" || name.extension() == ".h5") && !name.has_parent_path())
      tables.push_back(word);
  return tables;
}

std::vector<fs::path> input_files(const input::Config& config) {
  std::vector<fs::path> files{config.plasma.density_file, config.plasma.radial_file};
  for (const auto& admixture : input::admixtures_of(config))
    files.insert(files.end(), {admixture.profile.density_file, admixture.profile.radial_file});
  for (const auto& beam : config.beams)
    files.insert(files.end(), {beam.file, beam.current_file});
  for (const auto& laser : config.lasers)
    files.push_back(laser.file);
  return files;
}

/// A series may be named by its folder, or by a pattern in that folder.
bool reads(const fs::path& input, const fs::path& file) {
  std::error_code unrelated;
  const bool pattern = input.filename().string().find('%') != std::string::npos;
  const bool in_series =
      file.extension() == ".h5" &&
      fs::equivalent(pattern ? input.parent_path() : input, file.parent_path(), unrelated);
  return in_series || fs::equivalent(input, file, unrelated);
}

} // namespace

std::string deck_to_store(const input::Config& asked, const input::Config& config,
                          const state::Problem& problem) {
  std::string text = echo_with_choices(asked, config) + tables_heading;
  for (const auto& beam : problem.beams) {
    text += ' ' + names::beam(beam.name);
    if (config.output.slices > 0)
      text += ' ' + names::slices(beam.name);
    if (config.output.spectrum_bins > 0)
      text += ' ' + names::spectrum(beam.name);
  }
  for (const auto& laser : diagnostics::pulse_meters(problem))
    text += ' ' + names::laser(laser.name);
  for (const auto& module : diagnostics::modules_of(problem))
    for (const auto& name : module->tables())
      text += ' ' + name;
  if (!config.output.probes.empty())
    text += ' ' + std::string(names::probes);
  return text + '\n';
}

KeyValues earlier_choices(const fs::path& folder, const std::string& deck) {
  if (!present(folder / names::deck))
    return {};
  return StoredDeck(text_of(folder / names::deck)).choices_to_keep(StoredDeck(deck));
}

OutputFolder::OutputFolder(fs::path path, const input::Config& config, const std::string& deck)
    : path_(std::move(path)), config_(config), deck_(deck) {
  if (path_.empty())
    throw InputError("the output folder's name is empty; \".\" is the current folder");
  if (present(path_))
    lock();
}

OutputFolder::~OutputFolder() {
  if (lock_ >= 0)
    ::close(lock_);
}

void OutputFolder::lock() {
  const int descriptor = ::open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
    throw InputError(path_.string() + ": cannot be the output folder: " + std::strerror(errno) +
                     "; choose another with -o");
  // Some network file systems have no locks; the run then goes on without one.
  if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    ::close(descriptor);
    throw InputError(path_.string() + ": another run is writing to this folder; wait for it to "
                                      "end, or choose another with -o");
  }
  lock_ = descriptor;
}

std::optional<std::string> OutputFolder::earlier_deck() const {
  const auto path = path_ / names::deck;
  if (!present(path))
    return {};
  const std::string text = text_of(path);
  const auto heading = deck_.substr(0, deck_.find('\n'));
  if (text.rfind(heading, 0) != 0)
    throw InputError(path.string() + ": aqwake did not write this file and would replace it; "
                                     "rename it, or choose another folder with -o");
  return text;
}

/// In the order of removal: a folder whose clearing is cut short must not look finished or
/// resumable, and must still tell its beams' names.
std::vector<fs::path> OutputFolder::earlier_results() const {
  std::vector<fs::path> files;
  for (const char* name : {names::summary, names::checkpoint, names::axis_ez_spool, names::steps,
                           names::axis_ez, names::jets, names::overview})
    files.push_back(path_ / name);
  for (const auto& deck : {earlier_deck().value_or(""), deck_})
    for (const auto& name : listed_tables(deck))
      files.push_back(path_ / name);
  const auto series = series_files(path_ / names::series_folder);
  files.insert(files.end(), series.begin(), series.end());
  files.erase(std::remove_if(files.begin(), files.end(), std::not_fn(present)), files.end());
  return files;
}

void OutputFolder::protect_inputs(const std::vector<fs::path>& doomed) const {
  for (const auto& input : input_files(config_))
    for (const auto& file : doomed)
      if (!input.empty() && reads(input, file))
        throw InputError(file.string() + ": the deck reads this file, and the run would replace "
                                         "it; move it, or choose another folder with -o");
}

Start OutputFolder::decide(bool resume, bool overwrite) const {
  const auto earlier = earlier_deck();
  const auto results = earlier_results();
  protect_inputs(results);

  const bool has_checkpoint = present(path_ / names::checkpoint);
  if (resume && earlier) {
    const auto difference = StoredDeck(*earlier).difference(StoredDeck(deck_));
    if (!difference && diagnostics::warnings_of_finished_run(path_))
      return Start::already_done;
    if (!difference)
      return has_checkpoint ? Start::from_checkpoint : Start::afresh;
    if (has_checkpoint || !overwrite)
      throw InputError(path_.string() + ": cannot resume with another deck: " + *difference +
                       ". Restore the deck, choose another folder with -o, or start again with "
                       "--overwrite in place of --resume");
  }
  if (resume && has_checkpoint)
    return Start::from_checkpoint;
  if (!overwrite && (earlier || !results.empty()))
    throw InputError(path_.string() + ": holds earlier results (" +
                     (earlier ? names::deck : results.front().filename().string()) +
                     "); choose another folder with -o, replace them with --overwrite" +
                     (resume ? "" : ", or continue them with --resume"));
  return Start::afresh;
}

void OutputFolder::begin_afresh() {
  std::error_code error;
  fs::create_directories(path_, error);
  if (!error && ::access(path_.c_str(), W_OK) != 0)
    error = {errno, std::generic_category()};
  if (error)
    throw InputError(path_.string() + ": cannot be the output folder: " + error.message() +
                     "; choose another with -o");
  if (lock_ < 0)
    lock();
  for (const auto& file : earlier_results())
    remove_file(file);
  remove_unfinished_files(path_);
  remove_if_empty(path_ / names::series_folder);
  io::write_file(path_ / names::deck, deck_);
}

void OutputFolder::begin_at(int step) {
  remove_file(path_ / names::summary);
  remove_unfinished_files(path_);
  io::remove_iterations_from(path_ / names::series_folder, step);
  io::write_file(path_ / names::deck, deck_);
}

std::optional<std::string> OutputFolder::missing_snapshots(const state::Problem& problem,
                                                           int step) const {
  const auto& output = config_.output;
  if (output.fields.empty() && (!output.particles || problem.beams.empty()))
    return {};
  const auto series = path_ / names::series_folder;
  std::vector<std::string> missing;
  for (int earlier = 0; earlier < step; ++earlier) {
    if (!problem.steps[earlier].output)
      continue;
    const auto file = io::iteration_path(series, earlier);
    std::error_code absent;
    if (fs::file_size(file, absent) == 0 || absent)
      missing.push_back(file.filename().string());
  }
  if (missing.empty())
    return {};
  const auto more = missing.size() - 1;
  return series.string() + ": the snapshots from before the checkpoint lack " + missing.front() +
         (more > 0 ? " and " + std::to_string(more) + " more, up to " + missing.back() : "") +
         ". Resuming does not write them again; restore them, or start again with --overwrite";
}

void OutputFolder::tidy() const {
  const auto& every = config_.checkpoint.every;
  if ((every.steps || every.length) && present(path_ / names::checkpoint))
    return;
  remove_file(path_ / names::checkpoint);
  remove_file(path_ / names::axis_ez_spool);
  remove_if_empty(path_ / names::checkpoint_folder);
}

} // namespace aqwake::run
