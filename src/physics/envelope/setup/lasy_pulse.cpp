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

/// The sum of the azimuthal modes.
Complex modal_value(const io::LaserData& file, std::size_t it, double x, double y = 0) {
  const double radius = std::hypot(x, y);
  const Complex direction = radius > 0 ? Complex(x, y) / radius : 1;
  Complex sum = 0, turned = 1;
  for (std::size_t mode = 0; mode < file.modes; ++mode) {
    const bool sine = mode > 0 && mode % 2 == 0;
    turned *= mode % 2 == 1 ? direction : 1;
    const double parity = (mode + 1) / 2 % 2 == 0 ? 1 : -1;
    sum +=
        (sine ? turned.imag() : turned.real()) * interpolate(file.x, radius, [&](std::ptrdiff_t i) {
          const std::ptrdiff_t ir = i < 0 ? mirrored(file.x, i) : i;
          return within(file.x, ir) ? (i < 0 ? parity : 1) * file.at(it, ir, 0, mode) : 0;
        });
  }
  return sum;
}

Complex value_of(const io::LaserData& file, std::size_t it, double x, double y) {
  return file.in_modes ? modal_value(file, it, x, y) : cartesian_value(file, it, x, y);
}

/// Sums of the power times the position and the ray angle along one axis, and times their products.
struct Rays {
  double x = 0, xx = 0, angle = 0, angle_squared = 0, x_angle = 0;

  void add(double position, double area, const Complex& a, const Complex& slope) {
    const double weight = area * std::norm(a), flow = area * (std::conj(a) * slope).imag();
    x += weight * position;
    xx += weight * position * position;
    angle += flow;
    x_angle += flow * position;
    angle_squared += area * std::norm(slope);
  }
};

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
  io::LaserData file = read(laser, config);
  if (laser.energy) {
    const double held = constants::vacuum_permittivity / 2 * speed_of_light * file.t.step *
                        std::norm(file.to_electric_field()) * energy_of(file);
    if (!std::isnormal(*laser.energy / held)) {
      throw config.error(key_of(laser), "the file's pulse has no energy that could be rescaled");
    }
    for (Complex& value : file.envelope) {
      value *= std::sqrt(*laser.energy / held);
    }
  }
  polarisation_ = file.polarisation;
  likeness_.wavelength = file.wavelength;
  const double circularity =
      2 * std::abs((std::conj(file.polarisation[0]) * file.polarisation[1]).imag());
  likeness_.polarisation =
      circularity > 0.7 ? input::Polarisation::circular : input::Polarisation::x;
  const auto admixtures = input::admixtures_of(config);
  const bool gas =
      std::any_of(admixtures.begin(), admixtures.end(), std::mem_fn(&input::Admixture::present));
  if (gas && circularity > 0.05 && circularity < 0.99) {
    config.warn(key_of(laser),
                std::string("the polarisation is elliptical; the gas is ionised as if it were ") +
                    (circularity > 0.7 ? "circular" : "linear"));
  }
  if (is_volume(config.model.geometry)) {
    const bool along_y =
        circularity <= 0.7 && std::abs(file.polarisation[1]) > std::abs(file.polarisation[0]);
    likeness_.polarisation = along_y ? input::Polarisation::y : likeness_.polarisation;
    take_whole(std::move(file));
  } else {
    cut(file, config);
  }
  measure(config);
  measure_extent();
}

void LasyPulse::take_whole(io::LaserData file) {
  constexpr std::size_t most_points = 161;
  const auto across = [&](const io::LaserAxis& axis) {
    const double last = axis.at(axis.size - 1), first = file.in_modes ? -last : axis.first;
    const std::size_t size = std::min(file.in_modes ? 2 * axis.size - 1 : axis.size, most_points);
    return io::LaserAxis{size, first, (last - first) / static_cast<double>(size - 1)};
  };
  t_ = file.t;
  x_ = across(file.x);
  y_ = across(file.in_modes ? file.x : file.y);
  for (std::size_t it = 0; it < t_.size; ++it) {
    for (std::size_t ix = 0; ix < x_.size; ++ix) {
      for (std::size_t iy = 0; iy < y_.size; ++iy) {
        values_.push_back(value_of(file, it, x_.at(ix), y_.at(iy)) * file.to_vector_potential());
      }
    }
  }
  whole_ = std::move(file);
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
                                "set model.geometry = \"3d\""
                              : "the pulse has no light in the plane y = 0; centre it there");
  }
  if (round_ && kept < 0.98) {
    config.warn(key_of(likeness_),
                "the pulse is not round, and its axisymmetric part, which is used, has " +
                    percent_text(kept) + " of its energy; model.geometry = \"3d\" takes it whole");
  }
}

void LasyPulse::measure(input::Config& config) {
  const double k = 2 * pi / *likeness_.wavelength;
  double power = 0, peak = 0, rim = 0;
  double t = 0, tt = 0;          // sums of the power times the time
  double shift = 0, t_shift = 0; // and times the shift of the frequency
  std::array<Rays, 2> rays;
  for (std::ptrdiff_t it = 0; within(t_, it); ++it) {
    for (std::size_t point = 0; point < x_.size * y_.size; ++point) {
      const auto ix = static_cast<std::ptrdiff_t>(point / y_.size),
                 iy = static_cast<std::ptrdiff_t>(point % y_.size);
      const Complex a = at(it, ix, iy);
      const double time = static_cast<double>(it) * t_.step;
      const double area = round_ ? x_.at(ix) : 1, weight = area * std::norm(a);
      const auto next = [&](std::ptrdiff_t i, std::ptrdiff_t j) {
        return (within(x_, i) || (round_ && i < 0)) && within(y_, j) ? at(it, i, j) : a;
      };
      rays[0].add(x_.at(ix), area, a, (next(ix + 1, iy) - next(ix - 1, iy)) / (2 * k * x_.step));
      if (whole_) {
        rays[1].add(y_.at(iy), area, a, (next(ix, iy + 1) - next(ix, iy - 1)) / (2 * k * y_.step));
      }
      const double turn =
          -weight * std::arg(std::conj(at(it - 1, ix, iy)) * at(it + 1, ix, iy)) / (2 * t_.step);
      power += weight;
      t += weight * time;
      tt += weight * time * time;
      shift += turn;
      t_shift += turn * time;
      peak = std::max(peak, std::abs(a));
      const bool edge = !within(t_, it - 1) || !within(t_, it + 1) || !within(x_, ix + 1) ||
                        (!round_ && ix == 0) || (whole_ && (iy == 0 || !within(y_, iy + 1)));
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

  // The moments of one plane about the centroid; in a volume, the mean of both.
  std::array<double, 2> centroid{}, tilt{};
  double size = 0, divergence = 0, correlation = 0;
  const int planes = whole_ ? 2 : 1;
  for (int axis = 0; axis < planes; ++axis) {
    const Rays& sums = rays[axis];
    centroid[axis] = round_ ? 0 : sums.x / power;
    tilt[axis] = round_ ? 0 : sums.angle / power;
    const double share = (round_ ? 0.5 : 1) / power;
    size += (share * sums.xx - centroid[axis] * centroid[axis]) / planes;
    divergence += (share * sums.angle_squared - tilt[axis] * tilt[axis]) / planes;
    correlation += (share * sums.x_angle - centroid[axis] * tilt[axis]) / planes;
  }
  size = std::max(size, x_.step * x_.step / 12);
  divergence = std::max(divergence, 0.2 / (k * k * size));
  const double narrowest =
      std::max(size - correlation * correlation / divergence, 0.2 / (k * k * divergence));
  const double widening = std::max(size / narrowest, 1.0);
  likeness_.waist = 2 * std::sqrt(size / widening);
  const double ahead =
      -std::copysign(2 * k * size / widening * std::sqrt(widening - 1), correlation);
  likeness_.focus = likeness_.start.value_or(config.propagation.start) + ahead;
  likeness_.angle += tilt[0];
  likeness_.angle_y += tilt[1];
  likeness_.x += centroid[0] + likeness_.angle * ahead;
  likeness_.y += centroid[1] + likeness_.angle_y * ahead;
  const bool circular = likeness_.polarisation == input::Polarisation::circular;
  likeness_.a0 =
      peak * std::pow(widening, round_ || whole_ ? 0.5 : 0.25) / (circular ? std::sqrt(2.0) : 1);
}

double LasyPulse::eta_at(std::size_t it) const {
  return speed_of_light * (centre_time_ - t_.at(it));
}

void LasyPulse::measure_extent() {
  std::vector<Light> along(t_.size), in_x(x_.size), in_y(y_.size);
  Light whole;
  for (std::size_t k = 0; k < values_.size(); ++k) {
    const std::size_t ix = k / y_.size % x_.size;
    for (Light* light : {&along[k / (x_.size * y_.size)], &in_x[ix], &in_y[k % y_.size], &whole}) {
      light->add(std::abs(values_[k]), round_ ? x_.at(ix) : 1);
    }
  }
  // The margins let the field fall further. A Gaussian's light then ends at 2.7 lengths.
  const double margin = *likeness_.length / 2;
  ahead_ = margin + eta_at(dark_slices(along.begin(), along.end(), whole));
  behind_ = margin - eta_at(t_.size - 1 - dark_slices(along.rbegin(), along.rend(), whole));
  const auto reach = [&](const io::LaserAxis& axis, const std::vector<Light>& slices) {
    return std::max(-axis.at(dark_slices(slices.begin(), slices.end(), whole)),
                    axis.at(axis.size - 1 - dark_slices(slices.rbegin(), slices.rend(), whole)));
  };
  across_ = *likeness_.waist / 2 + std::max(reach(x_, in_x), reach(y_, in_y));
}

double LasyPulse::automatic_xi() const {
  constexpr double per_metre = 1e6;
  return -std::ceil(std::max(3.6 * *likeness_.length, ahead_) * per_metre) / per_metre;
}

void LasyPulse::check_window(double xi, const kernels::PulseAxis& move,
                             input::Config& config) const {
  const input::GridConfig& grid = config.grid;
  const std::size_t points = x_.size * y_.size;
  Light whole, front, back, wall, change;
  for (std::size_t it = 0; it < t_.size; ++it) {
    const double here = xi + eta_at(it);
    for (std::size_t point = 0; point < points; ++point) {
      const std::size_t ix = point / y_.size;
      const Complex a = values_[it * points + point];
      const double area = round_ ? x_.at(ix) : 1;
      whole.add(std::abs(a), area);
      if (it > 0) {
        change.add(std::abs(a - values_[(it - 1) * points + point]), area);
      }
      if (here > 0 || here < -*grid.length) {
        (here > 0 ? front : back).add(std::abs(a), area);
      } else if (std::abs(x_.at(ix) + move.x) > *grid.half_width ||
                 (whole_ && std::abs(y_.at(point % y_.size) + move.y) > *grid.half_width_y)) {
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
         "raise it to " + length_text(across_ + std::max(std::abs(move.x), std::abs(move.y))));

  // A train of short pulses has the rms length of the whole train, which the layers are chosen for.
  const double fine = speed_of_light * t_.step * std::sqrt(whole.energy / change.energy);
  if (fine < *likeness_.length / 2 && *grid.dxi > 0.175 * fine) {
    config.warn("grid.dxi", "laser " + likeness_.name + " changes within " + length_text(fine) +
                                ", which the layers do not resolve; lower it to " +
                                length_text(0.05 * fine));
  }
}

Complex LasyPulse::at(std::ptrdiff_t it, std::ptrdiff_t ix, std::ptrdiff_t iy) const {
  ix = round_ && ix < 0 ? mirrored(x_, ix) : ix;
  return within(t_, it) && within(x_, ix) ? values_[(it * x_.size + ix) * y_.size + iy] : 0;
}

Complex LasyPulse::operator()(double eta, double x, double y) const {
  return interpolate(t_, centre_time_ - eta / speed_of_light, [&](std::ptrdiff_t it) {
    if (whole_) {
      return within(t_, it) ? value_of(*whole_, it, x, y) * whole_->to_vector_potential() : 0;
    }
    return interpolate(x_, x, [&](std::ptrdiff_t ix) { return at(it, ix); });
  });
}

} // namespace aqwake::physics::envelope
