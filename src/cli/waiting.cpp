#include "waiting.hpp"

#include <cstdlib>
#include <initializer_list>
#include <string_view>

#if defined(__GLIBC__)
#include <dlfcn.h>
#include <sys/auxv.h>
#include <unistd.h>
#endif

namespace aqwake::cli {
namespace {

/// Then nothing waits, and loading the libraries twice would be half the time of a short run.
[[maybe_unused]] bool has_one_thread(char** argv) {
  const char* threads = std::getenv("OMP_NUM_THREADS");
  for (; *argv != nullptr; ++argv) {
    constexpr std::string_view flag = "--threads";
    if (const std::string_view word = *argv; word.substr(0, flag.size()) == flag)
      threads = word == flag ? argv[1] : *argv + flag.size() + 1;
  }
  return threads != nullptr && std::string_view(threads) == "1";
}

} // namespace

void shorten_spinning([[maybe_unused]] char** argv) {
#if defined(__GLIBC__)
  if (has_one_thread(argv))
    return;
  // A library that has bound this thread to a core would hand that one core on to the new program.
  for (const char* choice :
       {"GOMP_SPINCOUNT", "OMP_WAIT_POLICY", "OMP_PLACES", "GOMP_CPU_AFFINITY"})
    if (std::getenv(choice))
      return;
  const char* binding = std::getenv("OMP_PROC_BIND");
  const bool bound = binding && *binding != 'f' && *binding != 'F';
  const bool started_through_loader = ::getauxval(AT_BASE) == 0;
  if (bound || started_through_loader || !::dlopen("libgomp.so.1", RTLD_LAZY | RTLD_NOLOAD))
    return;
  ::setenv("GOMP_SPINCOUNT", "30000", 1);
  // If this fails, the run goes on as it is.
  ::execv(reinterpret_cast<const char*>(::getauxval(AT_EXECFN)),
          argv); // NOLINT(performance-no-int-to-ptr)
#endif
}

} // namespace aqwake::cli
