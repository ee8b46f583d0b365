#include "code.hpp"

#include <cstdio>
#include <filesystem>
#include <link.h>
#include <sstream>

namespace emulated_gpu {
namespace {

struct Range {
  std::uintptr_t begin, end;
  bool holds(std::uintptr_t address) const { return address >= begin && address < end; }
};

struct Module {
  std::uintptr_t base = 0;
  std::string file;
  std::vector<Range> constants;
};

int take_if_ours(dl_phdr_info* info, std::size_t, void* result) {
  Module module{info->dlpi_addr, info->dlpi_name, {}};
  bool ours = false;
  for (int k = 0; k < info->dlpi_phnum; ++k) {
    const auto& segment = info->dlpi_phdr[k];
    const std::uintptr_t begin = module.base + segment.p_vaddr;
    const Range range{begin, begin + segment.p_memsz};
    if (segment.p_type == PT_GNU_RELRO ||
        (segment.p_type == PT_LOAD && !(segment.p_flags & PF_W))) {
      module.constants.push_back(range);
      ours |= range.holds(reinterpret_cast<std::uintptr_t>(take_if_ours));
    }
  }
  if (ours) {
    *static_cast<Module*>(result) = module;
  }
  return ours;
}

const Module this_module = [] {
  Module module;
  dl_iterate_phdr(take_if_ours, &module);
  return module;
}();

std::string hexadecimal(Site site) {
  std::ostringstream text;
  text << std::showbase << std::hex << site;
  return text.str();
}

std::string output_of(const std::string& command) {
  std::string text;
  if (std::FILE* pipe = popen(command.c_str(), "r"); pipe != nullptr) {
    for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe)) {
      text += static_cast<char>(c);
    }
    pclose(pipe);
  }
  return text;
}

std::string quoted_for_shell(const std::string& word) {
  std::string text = "'";
  for (const char c : word) {
    text += c == '\'' ? "'\\''" : std::string(1, c);
  }
  return text + "'";
}

/// Lines of the stand-in and of the standard library say nothing of a kernel.
bool is_telling(const std::string& line) {
  return line.find("/emulated_gpu/kokkos/") == std::string::npos &&
         line.find("/include/c++/") == std::string::npos && line.rfind("??", 0) != 0;
}

} // namespace

const std::uintptr_t code_base = this_module.base;

bool is_constant(const void* address) {
  for (const Range& range : this_module.constants) {
    if (range.holds(reinterpret_cast<std::uintptr_t>(address))) {
      return true;
    }
  }
  return false;
}

std::vector<std::string> source_lines(const std::vector<Site>& sites) {
  constexpr int most_lines = 4;
  const std::string file = this_module.file.empty()
                               ? std::filesystem::read_symlink("/proc/self/exe").string()
                               : this_module.file;
  std::string command = "addr2line --addresses --inlines -e " + quoted_for_shell(file);
  for (const Site site : sites) {
    command += " " + hexadecimal(site);
  }
  std::istringstream output(sites.empty() ? "" : output_of(command + " 2>/dev/null"));

  std::vector<std::string> places;
  int lines = 0;
  for (std::string line; std::getline(output, line);) {
    if (line.rfind("0x", 0) == 0) {
      places.emplace_back();
      lines = 0;
    } else if (!places.empty() && is_telling(line) && lines < most_lines) {
      line = line.substr(line.rfind('/') + 1);
      places.back() += (lines++ > 0 ? " < " : "") + line.substr(0, line.find(' '));
    }
  }
  places.resize(sites.size());
  for (std::size_t k = 0; k < sites.size(); ++k) {
    if (places[k].empty()) {
      places[k] = hexadecimal(sites[k]);
    }
  }
  return places;
}

} // namespace emulated_gpu
