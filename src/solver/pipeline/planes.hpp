#pragma once

#include "plane_fields.hpp"
#include "plane_reports.hpp"

namespace aqwake::solver {

/// What a tilted run holds of the planes of z that its window has not yet passed.
struct Planes {
  Planes(const SlabData& data, const Modules& modules, const Reporter& reporter)
      : fields(data, modules), reports(data, modules, reporter) {}

  PlaneFields fields;
  PlaneReports reports;
};

/// Passes fields on to an observer, and holds particles back until their planes are whole.
class ParticleHolder final : public Observer {
public:
  ParticleHolder(PlaneReports& reports, Observer& observer)
      : reports_(reports), observer_(observer) {}

  void fields(const state::Step& plane, const Excerpt& excerpt) override {
    observer_.fields(plane, excerpt);
  }
  void particles(const state::Step& /*plane*/, std::size_t beam,
                 const Particles& particles) override {
    reports_.take_particles(beam, particles);
  }

private:
  PlaneReports& reports_;
  Observer& observer_;
};

} // namespace aqwake::solver
