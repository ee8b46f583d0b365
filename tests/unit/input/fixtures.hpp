#pragma once

#include "input/deck/config.hpp"
#include "support/catch.hpp"

#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <random>
#include <string>

namespace aqwake::input::test {

inline const std::string paper_deck = R"([grid]
half_width = "250 um"
length = "170 um"
dx = "0.1 um"
dxi = "0.1 um"
[propagation]
end = "320 um"
ds = "10 um"
[plasma]
density = [["50 um", "1.75e17 cm^-3"], ["220 um", "2.5e17 cm^-3"]]
[beam.driver]
peak_current = "11 kA"
gamma = 4e4
sigma_x = "3 um"
sigma_xi = "10 um"
xi = "-40 um"
)";

using Words = std::initializer_list<std::string>;

inline Config configure(const std::string& text, Words overrides = {},
                        const std::filesystem::path& folder = ".") {
  auto deck = Deck::from_string(text, folder);
  for (const auto& assignment : overrides)
    deck.set(assignment);
  return read_config(deck);
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline std::string refusal(const std::string& text, Words overrides = {},
                           const std::filesystem::path& folder = ".") {
  return refusal_of([&] { configure(text, overrides, folder); });
}

inline std::string warnings_of(const Config& config) {
  std::string all;
  for (const auto& warning : config.warnings)
    all += warning + "\n";
  return all;
}

inline void check_says(const std::string& message, Words parts) {
  for (const auto& part : parts)
    CHECK_THAT(message, Catch::Matchers::ContainsSubstring(part));
}

/// Changes, inserts or cuts a few characters.
inline std::string damaged(std::string text, std::mt19937& random) {
  const std::string marks = "\"'[]{}=,.;#\\ \t\n\r-+e09^()/\xb5\xff";
  for (auto edits = 1 + random() % 4; edits > 0 && !text.empty(); --edits) {
    const auto at = random() % text.size();
    const auto cut = random() % 3;
    const auto added = random() % 2;
    text.replace(at, cut, added, marks[random() % marks.size()]);
  }
  return text;
}

/// A folder of its own that is removed with the object.
class Folder {
public:
  Folder()
      : path_(std::filesystem::temp_directory_path() /
              ("aqwake-" + std::to_string(std::random_device{}()))) {
    std::filesystem::create_directories(path_);
    path_ = std::filesystem::canonical(path_);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

private:
  std::filesystem::path path_;
};

} // namespace aqwake::input::test
