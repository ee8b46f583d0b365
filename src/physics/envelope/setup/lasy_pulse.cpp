#include "lasy_pulse.hpp"

#include "input/module.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::envelope {

using namespace setup;

namespace {

using Complex = std::complex<double>;
using constants::pi;
using constants::speed_of_light;

/// The cubic through the four samples about `position`. `sample` takes any index.
template <class Sample>
Complex interpolate(const io::LaserAxis& axis, double position, Sample sample) {
  const double place = (position - axis.first) / axis.step;
  if (!(std::abs(place) < static_cast<double>(axis.size) + 2)) {
    return 0;
  }
  const auto i = static_cast<std::ptrdiff_t>(std::floor(place));
  const double f = place - std::floor(place);
  return (f + 1) * (f - 2) / 2 * ((f - 1) * sample(i) - f * sample(i + 1)) +
         f * (f - 1) / 6 * ((f + 1) * sample(i + 2) - (f - 2) * sample(i - 1));
}

bool within(const io::LaserAxis& axis, std::ptrdiff_t i) {
  return i >= 0 && i < static_cast<std::ptrdiff_t>(axis.size);
}

/// The index at the same radius on the other side of the axis, for radii from 0 or half a step.
std::ptrdiff_t mirrored(const io::LaserAxis& radii, std::ptrdiff_t i) {
  return std::max<std::ptrdiff_t>(-i - std::lround(2 * radii.first / radii.step), 0);
}

Complex cartesian_value(const io::LaserData& file, std::size_t it, double x, double y) {
  return interpolate(file.y, y, [&](std::ptrdiff_t iy) {
    return interpolate(file.x, x, [&](std::ptrdiff_t ix) {
      return within(file.x, ix) && within(file.y, iy) ? file.at(it, ix, iy) : 0;
    });
  });
}

/// The sum of the azimuthal modes at θ = 0, or at θ = π for a negative x.
Complex modal_value(const io::LaserData& file, std::size_t it, double x) {
  Complex sum = 0;
  for (std::size_t m = 0; 2 * m < file.modes; ++m) {
    const double parity = m % 2 == 0 ? 1 : -1;
    const std::size_t mode = m == 0 ? 0 : 2 * m - 1;
    sum += (x < 0 ? parity : 1) * interpolate(file.x, std::abs(x), [&](std::ptrdiff_t i) {
             const std::ptrdiff_t ir = i < 0 ? mirrored(file.x, i) : i;
             return within(file.x, ir) ? (i < 0 ? parity : 1) * file.at(it, ir, 0, mode) : 0;
           });
  }
  return sum;
}

Complex ring_mean(const io::LaserData& file, std::size_t it, double r) {
  constexpr int angles = 48;
  Complex sum = 0;
  for (int k = 0; k < angles; ++k) {
    const Complex point = std::polar(r, 2 * pi * k / angles);
    sum += cartesian_value(file, it, point.real(), point.imag());
  }
  return sum / double{angles};
}

/// ∫|envelope|² over a plane, summed over the times.
double energy_of(const io::LaserData& file) {
  const std::size_t per_mode = file.envelope.size() / file.modes;
  double sum = 0;
  for (std::size_t i = 0; i < file.envelope.size(); ++i) {
    const double width =
        !file.in_modes ? file.y.step : (i < per_mode ? 2 : 1) * pi * file.x.at(i % file.x.size);
    sum += std::norm(file.envelope[i]) * width * file.x.step;
  }
  return sum;
}

/// The light in one slice of a pulse, or in some part of it.
struct Light {
  double peak = 0, energy = 0;

  void add(double field, double area) {
    peak = std::max(peak, field);
    energy += area * field * field;
  }
  void add(const Light& other) {
    peak = std::max(peak, other.peak);
    energy += other.energy;
  }
  bool exceeds(const Light& whole, double of_peak, double of_energy) const {
    return peak > of_peak * whole.peak || energy > of_energy * whole.energy;
  }
};

/// How many slices from the first hold next to none of the light.
template <class Iterator>
std::size_t dark_slices(Iterator first, Iterator last, const Light& whole) {
  Light passed;
  return std::find_if(first, last - 1,
                      [&](const Light& slice) {
                        passed.add(slice);
                        return passed.exceeds(whole, 0.01, 5e-4);
                      }) -
         first;
}

std::string key_of(const input::LaserConfig& laser) { return "laser." + laser.name + ".file"; }

io::LaserData read(const input::LaserConfig& laser, input::Config& config) {
  try {
    io::LaserData file = io::read_lasy_laser(laser.file);
    for (const std::string& warning : file.warnings) {
      config.warn(key_of(laser), warning);
    }
    return file;
  } catch (const InputError& error) {
    throw config.error(key_of(laser), error.what());
  }
}

} // namespace

LasyPulse::LasyPulse(const input::LaserConfig& laser, input::Config& config)
    : likeness_(laser), round_(has_axis(config.model.geometry)) {
  const io::LaserData file = read(laser, config);
  likeness_.wavelength = file.wavelength;
  const double circularity =
      2 * std::abs((std::conj(file.polarisation[0]) * file.polarisation[1]).imag());
  likeness_.polarisation =
      circularity > 0.7 ? input::Polarisation::circular : input::Polarisation::x;
  const auto admixtures = input::admixtures_of(config.plasma);
  const bool gas =
      std::any_of(admixtures.begin(), admixtures.end(), std::mem_fn(&input::Admixture::present));
  if (gas && circularity > 0.05 && circularity < 0.99) {
    config.warn(key_of(laser),
                std::string("the polarisation is elliptical; the gas is ionised as if it were ") +
                    (circularity > 0.7 ? "circular" : "linear"));
  }
  cut(file, config);
  measure(config);
  measure_extent();
}

void LasyPulse::cut(const io::LaserData& file, input::Config& config) {
  const bool cartesian = !file.in_modes;
  const auto reach = [](const io::LaserAxis& axis) {
    return std::max(-axis.first, axis.at(axis.size - 1));
  };
  t_ = file.t;
  x_ = file.x;
  if (cartesian && round_) {
    const double step = std::min(file.x.step, file.y.step);
    const double radius = std::max(reach(file.x), reach(file.y));
    const double points =
        std::min(radius / step, 4.0 * static_cast<double>(file.x.size + file.y.size));
    x_ = {static_cast<std::size_t>(points) + 1, 0, radius / points};
  } else if (!cartesian && !round_) {
    x_ = {2 * file.x.size - 1, -reach(file.x),
          reach(file.x) / static_cast<double>(file.x.size - 1)};
  }
  double energy = 0;
  for (std::size_t it = 0; it < t_.size; ++it) {
    for (std::size_t ix = 0; ix < x_.size; ++ix) {
      const double x = x_.at(ix);
      const Complex value =
          cartesian ? (round_ ? ring_mean(file, it, x) : cartesian_value(file, it, x, 0))
                    : (round_ ? file.at(it, ix) : modal_value(file, it, x));
      energy += std::norm(value) * 2 * pi * std::abs(x) * x_.step;
      values_.push_back(value * file.to_vector_potential());
    }
  }
  const double kept = energy / energy_of(file);
  if (!(kept > 1e-6)) {
    throw config.error(key_of(likeness_),
                       round_ ? "no part of the pulse is axisymmetric; centre it on the axis, or "
                                "set model.geometry = \"planar\""
                              : "the pulse has no light in the plane y = 0; centre it there");
  }
  if (round_ && kept < 0.98) {
    config.warn(key_of(likeness_),
                "the pulse is not round, and its axisymmetric part, which is used, has " +
                    percent_text(kept) + " of its energy");
  }
}

void LasyPulse::measure(input::Config& config) {
  const double k = 2 * pi / *likeness_.wavelength;
  double power = 0, peak = 0, rim = 0;
  // Sums of the power times the time, position and ray angle, and times their products.
  double t = 0, tt = 0, x = 0, xx = 0, angle = 0, angle_squared = 0, x_angle = 0;
  double shift = 0, t_shift = 0; // of the frequency
  for (std::ptrdiff_t it = 0; within(t_, it); ++it) {
    for (std::ptrdiff_t ix = 0; within(x_, ix); ++ix) {
      const Complex a = at(it, ix);
      const double time = static_cast<double>(it) * t_.step, position = x_.at(ix);
      const double area = round_ ? position : 1, weight = area * std::norm(a);
      const auto next = [&](std::ptrdiff_t i) {
        return within(x_, i) || (round_ && i < 0) ? at(it, i) : a;
      };
      const Complex slope = (next(ix + 1) - next(ix - 1)) / (2 * k * x_.step);
      const double flow = area * (std::conj(a) * slope).imag();
      const double turn =
          -weight * std::arg(std::conj(at(it - 1, ix)) * at(it + 1, ix)) / (2 * t_.step);
      power += weight;
      t += weight * time;
      tt += weight * time * time;
      x += weight * position;
      xx += weight * position * position;
      angle += flow;
      x_angle += flow * position;
      angle_squared += area * std::norm(slope);
      shift += turn;
      t_shift += turn * time;
      peak = std::max(peak, std::abs(a));
      const bool edge =
          !within(t_, it - 1) || !within(t_, it + 1) || !within(x_, ix + 1) || (!round_ && ix == 0);
      rim = edge ? std::max(rim, std::abs(a)) : rim;
    }
  }
  if (rim > 0.02 * peak) {
    config.warn(key_of(likeness_),
                "the file's grid cuts the pulse at " + percent_text(rim / peak) +
                    " of its peak field, and the edge diffracts; write it on a larger grid");
  }
  centre_time_ = t_.first + t / power;
  const double duration_squared =
      std::max(tt / power - std::pow(t / power, 2), t_.step * t_.step / 12);
  likeness_.length = 2 * speed_of_light * std::sqrt(duration_squared);
  likeness_.chirp = -(t_shift - t * shift / power) / power / duration_squared /
                    (k * speed_of_light * speed_of_light);

  // The moments of one plane, about the centroid.
  const double centroid = round_ ? 0 : x / power, tilt = round_ ? 0 : angle / power;
  const double share = (round_ ? 0.5 : 1) / power;
  const double size = std::max(share * xx - centroid * centroid, x_.step * x_.step / 12);
  const double divergence = std::max(share * angle_squared - tilt * tilt, 0.2 / (k * k * size));
  const double correlation = share * x_angle - centroid * tilt;
  const double narrowest =
      std::max(size - correlation * correlation / divergence, 0.2 / (k * k * divergence));
  const double widening = std::max(size / narrowest, 1.0);
  likeness_.waist = 2 * std::sqrt(size / widening);
  const double ahead =
      -std::copysign(2 * k * size / widening * std::sqrt(widening - 1), correlation);
  likeness_.focus = config.propagation.start + ahead;
  likeness_.angle += tilt;
  likeness_.x += centroid + likeness_.angle * ahead;
  const bool circular = likeness_.polarisation == input::Polarisation::circular;
  likeness_.a0 = peak * std::pow(widening, round_ ? 0.5 : 0.25) / (circular ? std::sqrt(2.0) : 1);
}

double LasyPulse::eta_at(std::size_t it) const {
  return speed_of_light * (centre_time_ - t_.at(it));
}

void LasyPulse::measure_extent() {
  std::vector<Light> along(t_.size), across(x_.size);
  Light whole;
  for (std::size_t it = 0; it < t_.size; ++it) {
    for (std::size_t ix = 0; ix < x_.size; ++ix) {
      for (Light* light : {&along[it], &across[ix], &whole}) {
        light->add(std::abs(values_[it * x_.size + ix]), round_ ? x_.at(ix) : 1);
      }
    }
  }
  // The margins let the field fall further. A Gaussian's light then ends at 2.7 lengths.
  const double margin = *likeness_.length / 2;
  ahead_ = margin + eta_at(dark_slices(along.begin(), along.end(), whole));
  behind_ = margin - eta_at(t_.size - 1 - dark_slices(along.rbegin(), along.rend(), whole));
  across_ = *likeness_.waist / 2 +
            std::max(-x_.at(dark_slices(across.begin(), across.end(), whole)),
                     x_.at(x_.size - 1 - dark_slices(across.rbegin(), across.rend(), whole)));
}

double LasyPulse::automatic_xi() const {
  constexpr double per_metre = 1e6;
  return -std::ceil(std::max(3.6 * *likeness_.length, ahead_) * per_metre) / per_metre;
}

void LasyPulse::check_window(double xi, double offset, input::Config& config) const {
  const input::GridConfig& grid = config.grid;
  Light whole, front, back, wall, change;
  for (std::size_t it = 0; it < t_.size; ++it) {
    const double here = xi + eta_at(it);
    for (std::size_t ix = 0; ix < x_.size; ++ix) {
      const Complex a = values_[it * x_.size + ix];
      const double area = round_ ? x_.at(ix) : 1;
      whole.add(std::abs(a), area);
      if (it > 0) {
        change.add(std::abs(a - values_[(it - 1) * x_.size + ix]), area);
      }
      if (here > 0 || here < -*grid.length) {
        (here > 0 ? front : back).add(std::abs(a), area);
      } else if (std::abs(x_.at(ix) + offset) > *grid.half_width) {
        wall.add(std::abs(a), area);
      }
    }
  }
  const auto report = [&](const Light& lost, const std::string& key, const std::string& where,
                          const std::string& fix) {
    if (lost.exceeds(whole, 0.02, 2e-3)) {
      config.warn(key, "the window cuts the pulse of laser " + likeness_.name + ": " +
                           percent_text(lost.energy / whole.energy) +
                           " of its energy, with up to " + percent_text(lost.peak / whole.peak) +
                           " of its peak field, lies " + where + " and is dropped; " + fix);
    }
  };
  report(front, "laser." + likeness_.name + ".xi", "ahead of the front",
         "set xi to " + length_text(automatic_xi()) + ", or remove it");
  report(back, "grid.length", "behind the back", "raise it to " + length_text(behind_ - xi));
  report(wall, "grid.half_width", "beyond the wall",
         "raise it to " + length_text(across_ + std::abs(offset)));

  // A train of short pulses has the rms length of the whole train, which the layers are chosen for.
  const double fine = speed_of_light * t_.step * std::sqrt(whole.energy / change.energy);
  if (fine < *likeness_.length / 2 && *grid.dxi > 0.175 * fine) {
    config.warn("grid.dxi", "laser " + likeness_.name + " changes within " + length_text(fine) +
                                ", which the layers do not resolve; lower it to " +
                                length_text(0.05 * fine));
  }
}

Complex LasyPulse::at(std::ptrdiff_t it, std::ptrdiff_t ix) const {
  ix = round_ && ix < 0 ? mirrored(x_, ix) : ix;
  return within(t_, it) && within(x_, ix) ? values_[it * x_.size + ix] : 0;
}

Complex LasyPulse::operator()(double eta, double x) const {
  return interpolate(t_, centre_time_ - eta / speed_of_light, [&](std::ptrdiff_t it) {
    return interpolate(x_, x, [&](std::ptrdiff_t ix) { return at(it, ix); });
  });
}

} // namespace aqwake::physics::envelope
