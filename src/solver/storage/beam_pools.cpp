#include "beam_pools.hpp"

#include "state/tilted_steps.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <limits>
#include <numeric>

namespace aqwake::solver {

using namespace kernels;

namespace {

/// Until the back of the window has passed the beam's last plane.
StepRange pushed_sweeps(const state::Problem& problem, const state::Beam& beam) {
  if (!beam.ends()) {
    return {problem.sweep_of(beam.start_step)};
  }
  const auto needs = [last = problem.steps[beam.end_step].s + state::plane_span(problem),
                      tilted = problem.model.tilt > 0](const state::Step& sweep) {
    return tilted ? sweep.s_before < last : sweep.s <= last;
  };
  const auto& all = problem.sweeps();
  return {problem.sweep_of(beam.start_step),
          static_cast<int>(std::partition_point(all.begin(), all.end(), needs) - all.begin())};
}

} // namespace

MovingBeam describe_beam(const state::Beam& beam) {
  MovingBeam moving;
  moving.first_plane = beam.start_step;
  moving.carries = !beam.carried_name.empty();
  moving.least_gamma = beam.least_gamma;
  moving.source_charge = beam.test ? 0 : beam.charge;
  moving.charge_to_mass = beam.charge / beam.mass;
  if (beam.core) {
    moving.core_from = (*beam.core)[0];
    moving.core_to = (*beam.core)[1];
  }
  moving.origin = beam.census.first;
  return moving;
}

BeamPools::BeamPools(Storage& storage, const state::Problem& problem, const state::Slab& slab)
    : storage_(storage), arrays_(storage.core().beams), problem_(problem), slab_(slab) {
  std::vector<MovingBeam> descriptions;
  std::vector<const Particles*> particles;
  for (std::size_t k = 0; k < problem.beams.size(); ++k) {
    if (!problem.beams[k].rigid) {
      stretches_.push_back({k, pushed_sweeps(problem, problem.beams[k])});
      descriptions.push_back(describe_beam(problem.beams[k]));
      const auto [first, end] = problem.driving_sweeps(problem.beams[k]);
      descriptions.back().present = {first, end};
      descriptions.back().pushed = stretches_.back().pushed;
      particles.push_back(&problem.beams[k].particles);
    }
  }
  upload(slice(arrays_.moving), descriptions);
  if (arrays_.planes.count() > 0) {
    load_planes();
  }
  load(particles);
}

// Shown planes take the snapshots in turn, so there are as many as one step can cross.
void BeamPools::load_planes() {
  std::vector<double> shown;
  for (const state::Step& plane : problem_.steps) {
    if (plane.show_particles) {
      shown.push_back(plane.s);
    }
  }
  for (const state::Step& step : problem_.tilted_steps) {
    const double first = step.s - state::plane_span(problem_);
    for (auto from = std::lower_bound(shown.begin(), shown.end(), first);
         from != shown.end() && *from < step.s_next; ++from) {
      const double to = std::min(*from + (step.s_next - step.s) * (1 + 1e-9), step.s_next);
      snapshots_ =
          std::max(snapshots_, static_cast<int>(std::lower_bound(from, shown.end(), to) - from));
    }
  }
  std::vector<Plane> planes;
  int count = 0;
  for (const state::Step& plane : problem_.steps) {
    planes.push_back({plane.s, plane.show_particles ? count++ % snapshots_ : -1, plane.in_drift});
  }
  upload(slice(arrays_.planes), planes);
}

void BeamPools::load(const std::vector<const Particles*>& beams) {
  // A counting sort, which keeps the order within a block and with it the order of all sums.
  const auto place_of = [&](const BeamParticle& particle) {
    const int block = block_of(particle, problem_.grid);
    return slab_.holds(block) ? block - slab_.first_block : -1;
  };
  std::vector<std::vector<int>> starts(size(), std::vector<int>(slab_.blocks() + 1, 0));
  int total = 0;
  for (std::size_t beam = 0; beam < size(); ++beam) {
    std::vector<int>& start = starts[beam];
    for (const BeamParticle& particle : *beams[beam]) {
      const int block = place_of(particle);
      start[block + 1] += int{block >= 0};
    }
    start[0] = total;
    std::partial_sum(start.begin(), start.end(), start.begin());
    stretches_[beam] = {problem_index(beam), stretches_[beam].pushed, total, total, start.back()};
    total = start.back();
  }
  storage_.reallocate_pool(total, snapshots_);
  for (std::size_t beam = 0; beam < size(); ++beam) {
    const Stretch& stretch = stretches_[beam];
    std::vector<int>& next = starts[beam];
    Particles sorted(stretch.limit - stretch.front);
    for (const BeamParticle& particle : *beams[beam]) {
      if (const int block = place_of(particle); block >= 0) {
        sorted[next[block]++ - stretch.front] = particle;
      }
    }
    upload(slice(arrays_.pool).part(stretch.front, sorted.size()), sorted);
    next.pop_back();
    upload(slice(arrays_.block_end, beam), next);
  }
}

DeviceSpan<PoolSpan> BeamPools::span_of(int lane, std::size_t beam) const {
  return slice(arrays_.spans, lane, beam);
}

int BeamPools::end_of(std::size_t beam, const Cursors& active) const {
  int end = stretches_[beam].front;
  if (slab_.blocks() > 0) {
    end = download(slice(arrays_.block_end, beam, slab_.blocks() - 1)).front();
  }
  for (const Cursor& cursor : active) {
    end = std::max(end, download(span_of(cursor.lane, beam)).front().end);
  }
  return end;
}

DeviceSpan<BeamParticle> BeamPools::resident(std::size_t beam) const {
  const int front = stretches_[beam].front;
  return slice(arrays_.pool).part(front, end_of(beam, {}) - front);
}

void BeamPools::shift_blocks(std::size_t beam, int first_block, int shift) {
  const auto stored =
      slice(arrays_.block_end, beam).part(first_block, slab_.blocks() - first_block);
  std::vector<int> ends = download(stored);
  for (int& end : ends) {
    end += shift;
  }
  upload(stored, ends);
}

void BeamPools::make_room(std::size_t wanting, int ahead, int behind, const Cursors& active) {
  std::vector<Particles> held(size());
  std::int64_t total = 0;
  for (std::size_t beam = 0; beam < size(); ++beam) {
    Stretch& stretch = stretches_[beam];
    const int count = end_of(beam, active) - stretch.front;
    download(slice(arrays_.pool).part(stretch.front, count), held[beam]);
    // The spare places keep the cost of these moves in proportion to the particles that come.
    const auto room = [&](std::int64_t wanted, int present) {
      return beam == wanting && wanted > 0 ? 4 * wanted + count / 4 : present;
    };
    const std::int64_t front = total + room(ahead, stretch.front - stretch.begin);
    const std::int64_t limit = front + count +
                               room(behind, problem_.beams[stretch.problem_index].grows
                                                ? stretch.limit - stretch.front - count
                                                : 0);
    if (limit > std::numeric_limits<int>::max()) {
      throw RunError(
          "one process holds more than 2e9 beam particles; use more ranks or fewer particles");
    }
    const int shift = static_cast<int>(front) - stretch.front;
    shift_blocks(beam, 0, shift);
    for (const Cursor& cursor : active) {
      const PoolSpan span = download(span_of(cursor.lane, beam)).front();
      upload(span_of(cursor.lane, beam),
             {{span.begin + shift, span.leaving + shift, span.end + shift}});
    }
    stretch = {stretch.problem_index, stretch.pushed, static_cast<int>(total),
               static_cast<int>(front), static_cast<int>(limit)};
    total = limit;
  }
  storage_.reallocate_pool(total, snapshots_);
  for (std::size_t beam = 0; beam < size(); ++beam) {
    upload(slice(arrays_.pool).part(stretches_[beam].front, held[beam].size()), held[beam]);
  }
}

void BeamPools::adopt(std::size_t beam, Particles born, const Cursor& cursor,
                      const Cursors& active) {
  const int count = static_cast<int>(born.size());
  if (end_of(beam, active) + count > stretches_[beam].limit) {
    make_room(beam, 0, count, active);
  }
  std::sort(born.begin(), born.end(),
            [](const BeamParticle& a, const BeamParticle& b) { return a.index < b.index; });
  const auto staying =
      static_cast<int>(std::stable_partition(born.begin(), born.end(),
                                             [&](const BeamParticle& p) {
                                               return p.flight != Flight::stopped &&
                                                      block_of(p, problem_.grid) == cursor.block;
                                             }) -
                       born.begin());

  // They go between the lane's stayers and its leavers, and all that lies behind moves back.
  const PoolSpan own = download(span_of(cursor.lane, beam)).front();
  const int end = end_of(beam, active);
  const Particles behind = download(slice(arrays_.pool).part(own.leaving, end - own.leaving));
  born.insert(born.end(), behind.begin(), behind.end());
  upload(slice(arrays_.pool).part(own.leaving, born.size()), born);

  const int block = cursor.block - slab_.first_block;
  upload(slice(arrays_.block_end, beam, block), {own.leaving + staying});
  shift_blocks(beam, block + 1, count);
  upload(span_of(cursor.lane, beam), {{own.begin, own.leaving + staying, own.end + count}});
  for (const Cursor& other : active) {
    if (other.step.index < cursor.step.index) {
      const PoolSpan span = download(span_of(other.lane, beam)).front();
      upload(span_of(other.lane, beam),
             {{span.begin + count, span.leaving + count, span.end + count}});
    }
  }
}

void BeamPools::admit(int lane, const std::vector<Particles>& arrivals, const Cursors& active) {
  for (std::size_t beam = 0; beam < arrivals.size(); ++beam) {
    const int count = static_cast<int>(arrivals[beam].size());
    if (stretches_[beam].front - count < stretches_[beam].begin) {
      make_room(beam, count, 0, active);
    }
  }
  std::vector<PoolSpan> spans;
  for (std::size_t beam = 0; beam < size(); ++beam) {
    int& front = stretches_[beam].front;
    const int end = front;
    if (!arrivals.empty()) {
      front -= static_cast<int>(arrivals[beam].size());
      upload(slice(arrays_.pool).part(front, end - front), arrivals[beam]);
    }
    spans.push_back({front, front, end});
  }
  upload(slice(arrays_.spans, lane), spans);
}

std::vector<Particles> BeamPools::leavers(int lane) const {
  std::vector<Particles> beams;
  for (const PoolSpan& span : download(slice(arrays_.spans, lane))) {
    beams.push_back(download(slice(arrays_.pool).part(span.leaving, span.end - span.leaving)));
  }
  return beams;
}

std::vector<Particles> BeamPools::shown(int lane, int step) const {
  const std::vector<PoolSpan> spans = download(slice(arrays_.spans, lane));
  std::vector<Particles> beams(size());
  for (std::size_t beam = 0; beam < size(); ++beam) {
    const bool pushed = stretches_[beam].pushed.holds(step);
    for (int snapshot = 0; pushed && snapshot < snapshots_; ++snapshot) {
      const auto places = slice(arrays_.snapshot)
                              .part(snapshot * arrays_.pool.extents[0] + spans[beam].begin,
                                    spans[beam].end - spans[beam].begin);
      for (const BeamParticle& particle : download(places)) {
        if (particle.flight != Flight::stopped) {
          beams[beam].push_back(particle);
        }
      }
    }
  }
  return beams;
}

} // namespace aqwake::solver
