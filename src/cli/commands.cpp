#include "commands.hpp"

#include "signals.hpp"

#include <aqwake/converge.hpp>
#include <aqwake/convert.hpp>
#include <aqwake/export.hpp>
#include <aqwake/processes.hpp>
#include <aqwake/reference.hpp>
#include <aqwake/simulation.hpp>
#include <aqwake/trust.hpp>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>

namespace aqwake::cli {

namespace {

namespace fs = std::filesystem;

Deck load_deck(const Arguments& arguments) {
  std::optional<Deck> deck;
  on_all_processes([&] {
    deck = Deck::from_file(arguments.file);
    for (const auto& assignment : arguments.overrides)
      deck->set(assignment);
  });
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
