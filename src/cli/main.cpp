#include "commands.hpp"
#include "waiting.hpp"

#include <aqwake/error.hpp>
#include <aqwake/processes.hpp>
#include <aqwake/reference.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <iostream>
#include <limits>

namespace {

using namespace aqwake;
using cli::Exit;

void add_overrides(CLI::App& command, cli::Arguments& arguments) {
  command
      .add_option_function<std::string>(
          "--set", [&arguments](const std::string& text) { arguments.overrides.push_back(text); },
          "Override a key, as in grid.dx=\"0.2 um\"; may be repeated")
      ->trigger_on_parse()
      ->type_name("KEY=VALUE");
}

void add_deck(CLI::App& command, cli::Arguments& arguments) {
  command.add_option("deck", arguments.file, "The TOML deck")->required()->type_name("FILE");
  add_overrides(command, arguments);
}

CLI::Validator a_count() { return CLI::Range(1, std::numeric_limits<int>::max()).description(""); }

void add_output(CLI::App& command, cli::Arguments& arguments, const char* type, const char* help) {
  command
      .add_option_function<std::string>(
          "-o,--output", [&arguments](const std::string& path) { arguments.output = path; }, help)
      ->type_name(type);
}

void add_run_options(CLI::App& command, cli::Arguments& arguments) {
  command.add_option("--threads", arguments.threads, "By default OMP_NUM_THREADS, or all cores")
      ->check(a_count());
  command.add_flag("--resume", arguments.resume, "Continue from the checkpoint, if there is one");
  command.add_flag("--overwrite", arguments.overwrite, "Replace earlier results in the folder");
  command
      .add_option("--stop-after", arguments.stop_after,
                  "Stop with a checkpoint after so many steps")
      ->check(a_count());
  command.add_flag("-q,--quiet", arguments.quiet, "Print no progress");
}

void add_export_options(CLI::App& command, cli::Arguments& arguments) {
  command.add_option("results", arguments.file, "A run's folder, or one of its snapshots")
      ->required()
      ->type_name("DIR");
  add_output(command, arguments, "FILE", "The file to write");
  command.get_option("--output")->required();
  command.add_option("--beam", arguments.beam, "The beam; by default the only one")
      ->type_name("NAME");
  command
      .add_option("--at", arguments.at,
                  "The position s of a snapshot, as in 5mm; by default the last that has the beam")
      ->type_name("S");
  command
      .add_option("--format", arguments.format,
                  "beamphysics (.h5), impactx, ocelot (.npz), elegant (.sdds), astra (.ast) or "
                  "table (.csv); by default from the file's name")
      ->type_name("NAME");
  command.add_flag("--overwrite", arguments.overwrite, "Replace the file if it exists");
}

/// Sets `shared` if the command is one that the processes of an MPI job do together.
Exit parse_and_execute(int argc, char** argv, bool& shared) {
  CLI::App app("Simulates plasma wakefields in the advanced quasistatic approximation.", "aqwake");
  app.footer("Exit status: 0 done, 2 bad input, 3 the run failed, 4 stopped with a checkpoint.");
  app.set_version_flag("--version",
                       [] { return "aqwake " + version() + " (" + build_description() + ")"; });
  app.require_subcommand(0, 1);
  cli::Arguments arguments;

  auto& run = *app.add_subcommand("run", "Run a deck");
  add_deck(run, arguments);
  add_output(run, arguments, "DIR", "The folder for the results; by default results/DECK");
  add_run_options(run, arguments);

  auto& ensemble = *app.add_subcommand("ensemble", "Run many decks; on a GPU, together");
  ensemble.add_option("decks", arguments.files, "The TOML decks")->required()->type_name("FILE");
  add_overrides(ensemble, arguments);
  add_output(ensemble, arguments, "DIR", "Each deck's results go to DIR/DECK; by default results");
  ensemble.add_option("--workers", arguments.workers, "The most that share a GPU at once")
      ->check(a_count());
  add_run_options(ensemble, arguments);

  auto& converge =
      *app.add_subcommand("converge", "Refine the grid, steps and particles in turn, and compare");
  add_deck(converge, arguments);
  add_output(converge, arguments, "DIR",
             "The folder for the runs; by default results/DECK_converge");
  add_run_options(converge, arguments);

  auto& check = *app.add_subcommand("check", "Validate a deck and advise on its grid and steps");
  add_deck(check, arguments);

  auto& keys = *app.add_subcommand("keys", "List every key with its unit, default and meaning");
  keys.add_flag("--markdown", arguments.markdown, "As Markdown tables");

  auto& convert = *app.add_subcommand("convert", "Translate LCODE's lcode.cfg into a deck");
  convert.add_option("file", arguments.file, "LCODE's configuration")
      ->required()
      ->type_name("FILE");
  add_output(convert, arguments, "FILE", "Where to save the deck; by default it is printed");
  convert.add_flag("--overwrite", arguments.overwrite, "Replace that file if it exists");

  auto& exporting = *app.add_subcommand("export", "Write a beam of a run for another code");
  add_export_options(exporting, arguments);

  for (CLI::App* command : {&run, &ensemble, &converge})
    command->preparse_callback([&shared](std::size_t) { shared = true; });
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::done;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see aqwake --help");
  }
  if (run)
    return cli::run(arguments);
  if (ensemble)
    return cli::ensemble(arguments);
  if (converge)
    return cli::converge(arguments);
  if (check)
    return cli::check(arguments);
  if (keys)
    return cli::keys(arguments);
  if (convert)
    return cli::convert(arguments);
  if (exporting)
    return cli::export_beam(arguments);
  throw InputError("give a command\n\n" + app.help());
}

/// Under MPI all processes meet the same bad input, and one says so.
bool reports_bad_input() {
  try {
    return is_main_process();
  } catch (const InputError&) {
    return true; // several processes that cannot be linked
  }
}

Exit execute(int argc, char** argv) {
  bool shared = false;
  try {
    return parse_and_execute(argc, argv, shared);
  } catch (const InputError& error) {
    if (!shared || reports_bad_input())
      std::cerr << "error: " << error.what() << '\n';
    return Exit::bad_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory; aqwake check tells what the deck needs\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
  }
  return Exit::failed;
}

} // namespace

int main(int argc, char** argv) {
  if (const std::string command = argc > 1 ? argv[1] : "";
      command == "run" || command == "ensemble" || command == "converge")
    cli::shorten_spinning(argv);
  return static_cast<int>(execute(argc, argv));
}
