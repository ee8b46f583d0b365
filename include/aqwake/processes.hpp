#pragma once

#include <functional>

/// For programs that an MPI launcher may start. Without one, a process is alone and the main one.
namespace aqwake {

/// Whether this is the process that writes the files and should print.
bool is_main_process();

/// Runs `read_input`, which every process must do. If it throws InputError in the main process, all
/// throw. If it does so only elsewhere, as when a node lacks a file, the job ends with that
/// message.
void on_all_processes(const std::function<void()>& read_input);

/// Runs `work` as if no launcher had started this process: MPI is neither started nor used.
void on_this_process(const std::function<void()>& work);

} // namespace aqwake
