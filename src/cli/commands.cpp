#include "commands.hpp"

#include "signals.hpp"

#include <aqwake/converge.hpp>
#include <aqwake/convert.hpp>
#include <aqwake/ensemble.hpp>
#include <aqwake/export.hpp>
#include <aqwake/processes.hpp>
#include <aqwake/reference.hpp>
#include <aqwake/simulation.hpp>
#include <aqwake/trust.hpp>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>
#include <map>
#include <set>

namespace aqwake::cli {

namespace {

namespace fs = std::filesystem;

Deck read_deck(const std::string& file, const Arguments& arguments) {
  Deck deck = Deck::from_file(file);
  for (const auto& assignment : arguments.overrides)
    deck.set(assignment);
  return deck;
}

Deck load_deck(const Arguments& arguments) {
  std::optional<Deck> deck;
  on_all_processes([&] { deck = read_deck(arguments.file, arguments); });
  return *deck;
}

void print_all(const char* label, const std::vector<std::string>& messages) {
  for (const auto& message : messages)
    std::cerr << label << ": " << message << '\n';
}

void print(const std::string& text) {
  if (!(std::cout << text << std::flush))
    throw RunError(std::string("cannot write to the standard output: ") + std::strerror(errno));
}

void save_deck(const fs::path& path, const std::string& deck, const Arguments& arguments) {
  std::error_code absent;
  if (fs::equivalent(path, arguments.file, absent))
    throw InputError(path.string() + ": is the file to convert; choose another name with -o");
  if (fs::exists(path, absent) && !arguments.overwrite)
    throw InputError(path.string() + ": exists; choose another name with -o, or add --overwrite");
  std::ofstream file(path);
  if (!file)
    throw InputError(path.string() + ": cannot be created: " + std::strerror(errno));
  if (!(file << deck << std::flush))
    throw RunError(path.string() + ": cannot be written: " + std::strerror(errno));
}

/// The default folder is named after the deck, with `suffix`.
RunOptions run_options(const Arguments& arguments, const char* suffix) {
  RunOptions options;
  const std::string name = fs::path(arguments.file).stem().string() + suffix;
  options.folder = arguments.output ? fs::path(*arguments.output) : options.folder / name;
  options.threads = arguments.threads;
  options.resume = arguments.resume;
  options.overwrite = arguments.overwrite;
  options.stop_after = arguments.stop_after;
  options.verbose = !arguments.quiet;
  options.interrupted = stop_signal_arrived;
  return options;
}

Exit exit_of(RunResult::Status status) {
  return status == RunResult::Status::done ? Exit::done : Exit::stopped;
}

/// Each deck's folder, which is named after it.
std::vector<fs::path> member_folders(const Arguments& arguments) {
  if (arguments.output && arguments.output->empty())
    throw InputError("the output folder's name is empty; \".\" is the current folder");
  const fs::path parent = arguments.output ? fs::path(*arguments.output) : RunOptions().folder;
  std::vector<fs::path> folders;
  std::map<fs::path, std::string> owners;
  for (const std::string& file : arguments.files) {
    folders.push_back(parent / fs::path(file).stem());
    if (const auto [owner, fresh] = owners.emplace(folders.back(), file); !fresh)
      throw InputError(owner->second + " and " + file + " would both write to " +
                       folders.back().string() + "; rename one, or leave it out");
  }
  return folders;
}

/// Prints how a member ended, under the name of its folder.
Exit report_member(const fs::path& folder, std::future<RunResult> outcome, bool quiet) {
  const std::string name = folder.filename().string() + ": ";
  try {
    const RunResult result = outcome.get();
    for (const std::string& warning : result.warnings)
      std::cerr << "warning: " + name + warning + '\n';
    if (result.status == RunResult::Status::stopped) {
      if (!quiet)
        std::cout << name + "stopped after step " + std::to_string(result.steps) + ": " +
                         result.reason + '\n'
                  << std::flush;
    } else if (const Trust trust = trust_of(folder); !quiet) {
      std::cout << name + "done. " + trust.text + '\n' << std::flush;
    } else if (trust.level == Trust::Level::doubtful) {
      std::cerr << "warning: " + name + trust.text + '\n';
    }
    return exit_of(result.status);
  } catch (const std::exception& error) {
    std::cerr << "error: " + name + error.what() + '\n';
    return dynamic_cast<const InputError*>(&error) ? Exit::bad_input : Exit::failed;
  }
}

} // namespace

Exit run(const Arguments& arguments) {
  const Simulation simulation(load_deck(arguments));
  catch_signals();
  const RunOptions options = run_options(arguments, "");
  const RunResult result = simulation.run(options);
  if (arguments.quiet && is_main_process()) {
    print_all("warning", result.warnings);
    if (const Trust trust = trust_of(options.folder); trust.level == Trust::Level::doubtful)
      std::cerr << trust.text << '\n';
  }
  return exit_of(result.status);
}

Exit ensemble(const Arguments& arguments) {
  const std::vector<fs::path> folders = member_folders(arguments);
  std::vector<Member> members;
  std::set<Exit> exits;
  for (std::size_t k = 0; k < folders.size(); ++k) {
    try {
      std::optional<Deck> deck;
      on_all_processes([&] { deck = read_deck(arguments.files[k], arguments); });
      members.push_back({*deck, run_options(arguments, "")});
      members.back().options.folder = folders[k];
      members.back().options.verbose = false;
    } catch (const InputError& error) {
      if (is_main_process())
        std::cerr << "error: " << folders[k].filename().string() << ": " << error.what() << '\n';
      exits.insert(Exit::bad_input);
    }
  }
  catch_signals();
  run_ensemble(
      members,
      [&](std::size_t k, std::future<RunResult> outcome) {
        exits.insert(report_member(members[k].options.folder, std::move(outcome), arguments.quiet));
      },
      arguments.workers);
  for (const Exit worst : {Exit::failed, Exit::bad_input, Exit::stopped})
    if (exits.count(worst) > 0)
      return worst;
  return Exit::done;
}

Exit converge(const Arguments& arguments) {
  const Deck deck = load_deck(arguments);
  catch_signals();
  const ConvergenceReport report = aqwake::converge(deck, run_options(arguments, "_converge"));
  if (is_main_process()) {
    if (arguments.quiet)
      print_all("warning", report.warnings);
    print(report.text);
  }
  return exit_of(report.status);
}

Exit check(const Arguments& arguments) {
  CheckReport report;
  on_this_process([&] { report = Simulation(load_deck(arguments)).check(); });
  print(report.text);
  print_all("warning", report.warnings);
  return Exit::done;
}

Exit keys(const Arguments& arguments) {
  print(aqwake::keys(arguments.markdown ? KeysFormat::markdown : KeysFormat::text));
  return Exit::done;
}

Exit convert(const Arguments& arguments) {
  const Conversion conversion = aqwake::convert(arguments.file);
  if (arguments.output)
    save_deck(*arguments.output, conversion.deck, arguments);
  else
    print(conversion.deck);
  print_all("not carried over", conversion.dropped);
  print_all("note", conversion.notes);
  return Exit::done;
}

Exit export_beam(const Arguments& arguments) {
  const ExportReport report =
      aqwake::export_beam(arguments.file, arguments.output.value_or(""),
                          {arguments.beam, arguments.at, arguments.format, arguments.overwrite});
  print(report.text);
  print_all("warning", report.warnings);
  return Exit::done;
}

} // namespace aqwake::cli
