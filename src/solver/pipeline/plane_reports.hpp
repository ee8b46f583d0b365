#pragma once

#include "reporter.hpp"

#include <map>

namespace aqwake::solver {

/// Stands before the observer of a tilted run, in the last slab. It collects what the steps say of
/// each plane of z, and shows the plane once the window's back has passed it.
class PlaneReports {
public:
  PlaneReports(const SlabData& data, const Modules& modules, const Reporter& reporter);

  /// Particles as BeamPools::shown gives them.
  void take_particles(std::size_t beam, const Particles& particles);
  /// A lane's finished step, and the particles that it carried out of the window.
  void take_step(int lane, const state::Step& step, const std::vector<Particles>& lost,
                 Observer& observer);

  /// What is held of one plane.
  struct Open {
    std::vector<double> sums; ///< weighted, of the report's numbers
    /// For each moving beam: its tallies, then the weight and the weighted γ that it has lost.
    std::vector<double> beams;
    std::map<std::size_t, Particles> particles; ///< by the beam's place in the problem
  };
  std::map<int, Open>& open() { return open_; }

private:
  /// The numbers of a report that are interpolated, in a fixed order.
  template <class Use>
  void for_each_number(StepReport& report, const state::Step& plane, std::array<int, 2> layers,
                       const Use& use) const;
  void add_beams(int lane, const state::Step& step, const std::vector<Particles>& lost);
  void show(int plane, StepReport report, Observer& observer);
  std::vector<double>& beams_of(int plane);

  const SlabData& data_;
  const state::Problem& problem_;
  const Modules& modules_;
  const Reporter& reporter_;
  std::map<int, Open> open_;
};

} // namespace aqwake::solver
