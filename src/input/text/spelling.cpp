#include "spelling.hpp"

#include "text.hpp"

#include <algorithm>

namespace aqwake::input {
namespace {

/// Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      d[i][j] =
          std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.size()][b.size()];
}

} // namespace

std::string nearest_spelling(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string typed = lower_case(word.substr(0, 64));
  std::string best;
  double best_cost = 1e9;
  for (const auto& candidate : candidates) {
    const std::string known = lower_case(candidate);
    const auto distance = edit_distance(typed, known);
    const auto shorter = std::min(typed.size(), known.size());
    const auto longer = std::max(typed.size(), known.size());
    const bool part = shorter >= 4 && (known.find(typed) != std::string::npos ||
                                       typed.find(known) != std::string::npos);
    if (!part && distance > std::max<std::size_t>(1, longer / 3))
      continue;
    // Among equals prefer the same first letter, then the longer word: a dropped letter is the
    // commonest slip.
    const double cost = static_cast<double>(distance) + (typed[0] == known[0] ? 0 : 0.5) +
                        0.25 / static_cast<double>(known.size());
    if (cost < best_cost) {
      best = candidate;
      best_cost = cost;
    }
  }
  return best;
}

std::string list_of(const std::vector<std::string>& words) {
  std::string list;
  for (std::size_t i = 0; i < words.size(); ++i) {
    list += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + words[i];
  }
  return list;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  const auto nearest = nearest_spelling(word, candidates);
  return nearest.empty() ? "use " + list_of(candidates) : "did you mean \"" + nearest + "\"?";
}

} // namespace aqwake::input
