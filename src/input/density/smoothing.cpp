#include "smoothing.hpp"

#include "common/constants.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace aqwake::input {
namespace {

/// In sigmas. The Gaussian has 6e-7 of its weight beyond.
constexpr int reach = 5;
constexpr int points_per_sigma = 4;

/// Smoothing as weights on the nodes, so that all the lines of a map share them.
class Smoother {
public:
  /// `tails` tells the ends that are zero.
  Smoother(const std::vector<double>& nodes, double sigma, std::array<bool, 2> tails)
      : nodes_(nodes), sigma_(std::min(sigma, nodes.back() - nodes.front())), tails_(tails) {}

  double first() const { return nodes_.front() - (tails_[0] ? reach * sigma_ : 0); }
  double last() const { return nodes_.back() + (tails_[1] ? reach * sigma_ : 0); }

  /// Evenly spaced positions, but only those near a node.
  std::vector<double> fine_positions() const {
    const double step = sigma_ / points_per_sigma, margin = reach * sigma_;
    std::vector<double> positions{first()};
    for (const double node : nodes_) {
      const double from = std::max(node - margin, positions.back() + step);
      for (int k = 0; k <= 2 * reach * points_per_sigma; ++k) {
        const double position = from + k * step;
        if (position > positions.back() && position <= std::min(node + margin, last() - step / 2))
          positions.push_back(position);
      }
    }
    positions.push_back(last());
    return positions;
  }

  /// The nodes, and evenly spaced positions in the tails.
  std::vector<double> nodes_and_tails() const {
    std::vector<double> positions = nodes_;
    for (int k = 1; k <= reach * points_per_sigma; ++k) {
      const double beyond = static_cast<double>(k) / points_per_sigma * sigma_;
      if (tails_[0])
        positions.push_back(nodes_.front() - beyond);
      if (tails_[1])
        positions.push_back(nodes_.back() + beyond);
    }
    std::sort(positions.begin(), positions.end());
    positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
    return positions;
  }

  /// Calls `use(node, weight)` for the value at `position`, some nodes more than once.
  template <class Use>
  void weigh(double position, const Use& use) const {
    if ((tails_[0] && position <= first()) || (tails_[1] && position >= last()))
      return;
    weigh_about(position, use);
    // Mirroring the profile is mirroring the Gaussian. One that is as long as the profile needs the
    // images of its images.
    const double low = nodes_.front(), high = nodes_.back();
    for (const bool upper_first : {false, true}) {
      double image = position;
      bool upper = upper_first;
      for (int k = 0; k <= reach && !tails_[upper]; ++k, upper = !upper)
        weigh_about(image = 2 * (upper ? high : low) - image, use);
    }
  }

private:
  template <class Use>
  void weigh_about(double centre, const Use& use) const {
    const double per_width = 1 / (std::sqrt(2.0) * sigma_);
    const auto begin = std::upper_bound(nodes_.begin() + 1, nodes_.end(), centre - 9 * sigma_);
    for (auto next = begin; next != nodes_.end() && next[-1] < centre + 9 * sigma_; ++next) {
      const double a = (next[-1] - centre) * per_width, b = (*next - centre) * per_width;
      const double all = (std::erf(b) - std::erf(a)) / 2;
      const double moment = (std::exp(-a * a) - std::exp(-b * b)) / (2 * std::sqrt(constants::pi));
      const double upper =
          b - a > 1e-4 ? std::clamp((moment - a * all) / (b - a), 0.0, all) : all / 2;
      const auto node = static_cast<std::size_t>(next - nodes_.begin());
      use(node - 1, all - upper);
      use(node, upper);
    }
  }

  const std::vector<double>& nodes_;
  double sigma_;
  std::array<bool, 2> tails_;
};

/// Along one axis of an array that has `inner` values for each of that axis' nodes.
void smooth_axis(std::vector<double>& values, std::vector<double>& nodes, std::size_t inner,
                 double sigma, bool from_axis) {
  if (sigma == 0 || nodes.size() < 2)
    return;
  const std::size_t outer = values.size() / (nodes.size() * inner);
  const auto empty_at = [&](std::size_t node) {
    bool empty = true;
    for (std::size_t k = 0; k < outer * inner; ++k)
      empty = empty && values[(k / inner * nodes.size() + node) * inner + k % inner] == 0;
    return empty;
  };
  const Smoother smoother(nodes, sigma, {!from_axis && empty_at(0), empty_at(nodes.size() - 1)});
  std::vector<double> positions = smoother.nodes_and_tails();
  std::vector<double> result(outer * positions.size() * inner, 0);
  for (std::size_t to = 0; to < positions.size(); ++to) {
    smoother.weigh(positions[to], [&](std::size_t from, double weight) {
      for (std::size_t line = 0; line < outer; ++line)
        for (std::size_t k = 0; k < inner; ++k)
          result[(line * positions.size() + to) * inner + k] +=
              weight * values[(line * nodes.size() + from) * inner + k];
    });
  }
  values = std::move(result);
  nodes = std::move(positions);
}

} // namespace

bool can_smooth(double first, double last, double sigma) {
  const double least = std::max(1e-12 * std::max(std::abs(first), std::abs(last)), 1e-100);
  return sigma == 0 || first == last || std::min(sigma, last - first) > least;
}

Profile smoothed(const Profile& profile, double sigma, bool from_axis) {
  if (profile.empty() || !(profile.back().position - profile.front().position > 0))
    return profile;
  std::vector<double> nodes;
  for (const Point& point : profile)
    nodes.push_back(point.position);
  const Smoother smoother(nodes, sigma,
                          {!from_axis && profile.front().value == 0, profile.back().value == 0});
  Profile result;
  for (const double position : smoother.fine_positions()) {
    double sum = 0;
    smoother.weigh(position,
                   [&](std::size_t node, double weight) { sum += weight * profile[node].value; });
    result.push_back({position, sum});
  }
  return result;
}

void smooth(DensityMap& map, double sigma_along, double sigma_across) {
  const bool round = map.across == DensityMap::Across::radius;
  smooth_axis(map.values, map.s, map.x.size() * map.y.size(), sigma_along, false);
  smooth_axis(map.values, map.x, map.y.size(), sigma_across, round);
  smooth_axis(map.values, map.y, 1, round ? 0 : sigma_across, false);
}

} // namespace aqwake::input
