#include "isolated_read.hpp"

#include "io/hdf5/hdf5.hpp"
#include "posix_file.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <fcntl.h>
#include <optional>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

struct BrokenPipe : std::exception {};

/// Makes a crash quiet and an endless loop short. The limit counts processor time, so a slow disk
/// or a busy machine does not trip it; it allows for a hundredth of the usual reading speed.
void confine_child(std::uint64_t file_size) {
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU, SIGPIPE})
    std::signal(signal, SIG_DFL);
  const rlimit no_core{0, 0};
  ::setrlimit(RLIMIT_CORE, &no_core);
  rlimit time{};
  ::getrlimit(RLIMIT_CPU, &time);
  time.rlim_cur = std::min<rlim_t>(time.rlim_cur, 3 + file_size / 1'000'000);
  ::setrlimit(RLIMIT_CPU, &time);
  ::dup2(::open("/dev/null", O_WRONLY), STDERR_FILENO);
}

/// Returns the refusal, or nothing if the file was read.
std::string attempt(const fs::path& path, const std::function<void()>& read) {
  try {
    hdf5::reading(path, read);
    return "";
  } catch (const InputError& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return "there is not enough memory to read " + path.string() + ". Use a smaller file.";
  } catch (const std::exception& error) {
    return "cannot read " + path.string() + ": " + error.what();
  }
}

/// Closing the pipe first ends a child that is still sending.
struct Child {
  ~Child() {
    ::close(pipe);
    while (::waitpid(id, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  pid_t id;
  int pipe;
};

} // namespace

void Transfer::pass_bytes(void* data, std::size_t size) const {
  for (std::size_t done = 0; done < size;) {
    char* next = static_cast<char*>(data) + done;
    const auto moved =
        sending_ ? ::write(descriptor_, next, size - done) : ::read(descriptor_, next, size - done);
    if (moved > 0)
      done += static_cast<std::size_t>(moved);
    else if (moved == 0 || errno != EINTR)
      throw BrokenPipe();
  }
}

void read_isolated(const fs::path& path, const std::function<void()>& read,
                   const std::function<void(Transfer&)>& results) {
  const std::uint64_t file_size = readable_file_size(path);
  std::array<int, 2> ends{-1, -1};
  // No other thread may be inside HDF5 at the fork, or fork while the sending end is open here.
  std::optional<hdf5::Turn> turn(std::in_place);
  const pid_t id = ::pipe(ends.data()) == 0 ? ::fork() : -1;
  std::string refusal;
  const auto exchange = [&](Transfer transfer) {
    transfer(refusal);
    if (refusal.empty())
      results(transfer);
  };

  if (id == 0) {
    // _exit, because the parent's buffers and open files are not the child's to flush.
    try {
      ::close(ends[0]);
      confine_child(file_size);
      refusal = attempt(path, read);
      exchange(Transfer(ends[1], true));
    } catch (...) {
      ::_exit(1);
    }
    ::_exit(0);
  }

  ::close(ends[1]);
  turn.reset();
  if (id < 0) {
    ::close(ends[0]);
    refusal = attempt(path, read);
  } else {
    const Child child{id, ends[0]};
    try {
      exchange(Transfer(child.pipe, false));
    } catch (const BrokenPipe&) {
      hdf5::throw_as_input_error(
          path, hdf5::Error("the HDF5 library crashed, hung or ran out of memory on it"));
    }
  }
  if (!refusal.empty())
    throw InputError(refusal);
}

void require_memory(const fs::path& path, double bytes) {
  const double installed =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  if (installed > 0 && bytes > installed)
    throw InputError("reading " + path.string() + " needs " +
                     std::to_string(std::lround(bytes / 1e9)) + " GB of memory, and there are " +
                     std::to_string(std::lround(installed / 1e9)) + " GB. Use a smaller file.");
}

} // namespace aqwake::io
