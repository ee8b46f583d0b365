#pragma once

#include "kernels/beams/escort.hpp"
#include "kernels/geometry/shape.hpp"
#include "programs.hpp"
#include "settings.hpp"

namespace aqwake::kernels::beamline {

/// The elements of a run, and the way of a particle through them.
///
/// Their edges are sharp. The way is cut at each, and between them into pieces of drift, kick and
/// drift, so that the result does not depend on the run's steps.
struct Line {
  const Element* elements;
  int count;
  const Instruction* code;
  Scales scales;

  /// Takes a traveller through the elements that lie before z + tilt·ζ = `to`. A piece turns
  /// it by `phase` at most. The guide kicks it, as an Escort does.
  template <class Guide>
  KOKKOS_INLINE_FUNCTION void steer(const Guide& guide, Traveller& traveller, double to,
                                    double tilt, double charge_to_mass, double phase) const {
    for (bool last = false; !last && !traveller.stopped;) {
      const double z = traveller.z, left = distance_to(traveller, to, tilt);
      const Stretch ahead = stretch_at(traveller, std::fabs(charge_to_mass));
      const double whole = at_most(ahead.end - z, left);
      const double pieces = std::ceil(at_least(at_most(whole * ahead.rate / phase, 1e9), 1.0));
      const double length = whole / pieces;
      last = length == left;
      if (!(length > 0) || (last && !ahead.has_field)) {
        return;
      }
      if (ahead.has_field) {
        cross_edges(guide, traveller, length);
        fly(traveller, 0.5 * length);
        guide.apply(traveller,
                    {fields_at(traveller.at, traveller.z), {}, length, z + length, false});
      }
      fly(traveller, ahead.has_field ? 0.5 * length : length);
      traveller.z = pieces == 1 && !last ? ahead.end : traveller.z;
    }
  }

  KOKKOS_INLINE_FUNCTION BeamFields fields_at(const Position& at, double z) const {
    BeamFields all;
    for (int k = 0; k < count && elements[k].start <= z; ++k) {
      if (z < elements[k].end) {
        add_fields(elements[k], at, z, all);
      }
    }
    return all;
  }

private:
  /// The way to the next edge, and the rate at which the fields on it turn a particle.
  struct Stretch {
    double end, rate;
    bool has_field;
  };

  /// A solenoid's field rises and falls within this length, just inside its ends. It is far above
  /// the rounding of z, so that no particle crosses an edge twice.
  KOKKOS_INLINE_FUNCTION static double edge_of(const Element& element) {
    return element.bz != 0 ? 1e-4 * (element.end - element.start) : 0;
  }

  KOKKOS_INLINE_FUNCTION Stretch stretch_at(const Traveller& traveller, double response) const {
    const double z = traveller.z;
    Stretch stretch{HUGE_VAL, 0, false};
    double gradient = 0;
    for (int k = 0; k < count; ++k) {
      const Element& element = elements[k];
      if (element.start > z) {
        stretch.end = at_most(stretch.end, element.start);
        break;
      }
      if (z < element.end) {
        const double falls = element.end - edge_of(element);
        stretch.end = at_most(stretch.end, z < falls ? falls : element.end);
        stretch.rate += element.per_length;
        gradient += element.gradient;
        stretch.has_field = true;
      }
    }
    if (stretch.has_field) {
      const BeamFields f = fields_at(traveller.at, z);
      const double per_field = response / traveller.p.z;
      stretch.rate +=
          std::sqrt(per_field * gradient) +
          per_field * (std::fabs(f.wx) + std::fabs(f.wy) + std::fabs(f.ez) + std::fabs(f.bz));
    }
    return stretch;
  }

  /// Where B_z changes, div B = 0 asks for B⊥ = −(r/2)·dB_z/dz.
  template <class Guide>
  KOKKOS_INLINE_FUNCTION void cross_edges(const Guide& guide, Traveller& traveller,
                                          double length) const {
    for (int k = 0; k < count && elements[k].start <= traveller.z; ++k) {
      const Element& element = elements[k];
      const double edge = edge_of(element);
      const auto risen = [&](double z) {
        return at_least(at_most(at_most(z - element.start, element.end - z), edge), 0.0);
      };
      if (const double change = risen(traveller.z + length) - risen(traveller.z); change != 0) {
        const double slope = 0.5 * element.bz / edge;
        BeamFields f;
        f.wx = slope * (traveller.at.y - element.y);
        f.wy = -slope * (traveller.at.x - element.x);
        guide.apply(traveller, {f, {}, change, traveller.z, true});
      }
    }
  }

  KOKKOS_INLINE_FUNCTION void add_fields(const Element& element, const Position& at, double z,
                                         BeamFields& all) const {
    const double cos = element.cos, sin = element.sin;
    const double x = cos * (at.x - element.x) + sin * (at.y - element.y);
    const double y = cos * (at.y - element.y) - sin * (at.x - element.x);
    const double square = x * x + y * y, wire = element.radius * element.radius;
    const double falls = square > wire ? wire / square : 1;
    double own[6] = {
        0, 0, 0, falls * element.bx_y * y, element.by + falls * element.by_x * x, element.bz};
    if (element.programs[6] > element.programs[0]) {
      const double m = scales.metres;
      const double variables[] = {m * z, m * std::sqrt(square), m * x, m * y, -m * at.zeta};
      for (int k = 0; k < 6; ++k) {
        if (element.programs[k + 1] > element.programs[k]) {
          own[k] += (k < 3 ? scales.per_volt_per_metre : scales.per_tesla) *
                    evaluate(code + element.programs[k], code + element.programs[k + 1], variables);
        }
      }
    }
    const double ex = cos * own[0] - sin * own[1], ey = cos * own[1] + sin * own[0];
    all.ex += ex;
    all.ey += ey;
    all.ez += own[2];
    all.wx += ex - (cos * own[4] + sin * own[3]);
    all.wy += ey + (cos * own[3] - sin * own[4]);
    all.bz += own[5];
  }
};

} // namespace aqwake::kernels::beamline
