#include "beam_pools.hpp"

#include "transfer.hpp"

#include <algorithm>
#include <numeric>

namespace aqwake::solver {

using namespace kernels;

MovingBeam describe_beam(const state::Beam& beam) {
  MovingBeam moving;
  moving.start_step = beam.start_step;
  moving.source_charge = beam.test ? 0 : beam.charge;
  moving.charge_to_mass = beam.charge / beam.mass;
  moving.radiation = beam.radiation;
  if (beam.core) {
    moving.core_from = (*beam.core)[0];
    moving.core_to = (*beam.core)[1];
  }
  if (!beam.particles.empty()) {
    moving.origin = beam.particles[beam.particles.size() / 2];
  }
  return moving;
}

BeamPools::BeamPools(Workspace& workspace, const state::Problem& problem, const Slab& slab)
    : all_(workspace), problem_(problem), slab_(slab) {
  std::vector<MovingBeam> descriptions;
  int total = 0;
  for (std::size_t k = 0; k < problem.beams.size(); ++k) {
    if (!problem.beams[k].rigid) {
      descriptions.push_back(describe_beam(problem.beams[k]));
      beams_.push_back({k, total, total});
      total += static_cast<int>(problem.beams[k].particles.size());
    }
  }
  const std::size_t lanes = workspace.cursors.extent(0);
  const auto untouched = [](const char* label) {
    return Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label));
  };
  workspace.beams = on_device("beams", descriptions);
  workspace.pool = Array<BeamParticle*>(untouched("pool"), total);
  workspace.snapshot = Array<BeamParticle*>(untouched("snapshot"), total);
  workspace.misplaced = Array<int*>(untouched("misplaced"), total);
  workspace.block_end = Array<int**>("block_end", size(), slab.blocks());
  workspace.spans = Array<PoolSpan**>("spans", lanes, size());
  workspace.beam_tallies = Array<double***>("beam_tallies", lanes, size(), count_of<BeamTally>);
  workspace.beam_profiles = Array<double***>("beam_profiles", lanes, size(), all_.mesh.layers + 1);
  for (std::size_t beam = 0; beam < size(); ++beam) {
    load(beam, problem.beams[problem_index(beam)].particles);
  }
}

void BeamPools::load(std::size_t beam, const Particles& particles) {
  // A counting sort, which keeps the order within a block and with it the order of all sums.
  std::vector<int> start(problem_.grid.blocks() + 2, 0);
  for (const BeamParticle& particle : particles) {
    ++start[block_of(particle, problem_.grid) + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  const int first = start[slab_.first_block];
  Particles sorted(start[slab_.end_block] - first);
  for (const BeamParticle& particle : particles) {
    const int block = block_of(particle, problem_.grid);
    if (block >= slab_.first_block && block < slab_.end_block) {
      sorted[start[block]++ - first] = particle;
    }
  }
  Stretch& stretch = beams_[beam];
  const int skipped = grows(beam) ? first : 0;
  stretch.front = stretch.begin + first - skipped;
  reserve(stretch.front + sorted.size());
  upload(part(whole(all_.pool), stretch.front, sorted.size()), sorted.data());
  for (int& end : start) {
    end += stretch.begin - skipped;
  }
  upload(slice(all_.block_end, beam), start.data() + slab_.first_block);
}

Particles BeamPools::resident(std::size_t beam) const {
  const int front = beams_[beam].front;
  const int end = slab_.blocks() > 0 ? download(slice(all_.block_end, beam)).back() : front;
  return download(part(whole(all_.pool), front, end - front));
}

void BeamPools::reserve(std::size_t end) {
  if (end > all_.pool.size()) {
    const std::size_t room = end + 2 * (end - beams_.back().begin);
    Kokkos::resize(all_.pool, room);
    Kokkos::resize(all_.snapshot, room);
    Kokkos::resize(all_.misplaced, room);
  }
}

/// All from `position` on move back: the blocks from `block` of the slab, and the lanes `ahead`.
void BeamPools::insert_trapped(int position, int block, const Particles& particles,
                               const std::vector<Cursor>& ahead) {
  const std::size_t beam = size() - 1;
  const int count = static_cast<int>(particles.size());
  std::vector<int> ends = download(slice(all_.block_end, beam));
  int end = std::max(position, ends.empty() ? 0 : ends.back());
  for (const Cursor& cursor : ahead) {
    const auto stored = part(slice(all_.spans, cursor.lane), beam, 1);
    PoolSpan span = download(stored).front();
    end = std::max(end, span.end);
    span = {span.begin + (span.begin >= position ? count : 0), span.leaving + count,
            span.end + count};
    upload(stored, &span);
  }
  for (std::size_t k = block; k < ends.size(); ++k) {
    ends[k] += count;
  }
  upload(slice(all_.block_end, beam), ends.data());
  Particles moved = download(part(whole(all_.pool), position, end - position));
  moved.insert(moved.begin(), particles.begin(), particles.end());
  reserve(position + moved.size());
  upload(part(whole(all_.pool), position, moved.size()), moved.data());
}

void BeamPools::adopt(const Cursor& cursor, const std::vector<Cursor>& active) {
  const auto counter = slice(all_.births, cursor.lane);
  const int count = download(counter).front();
  if (count == 0) {
    return;
  }
  clear(counter);
  Particles born;
  for (const Birth& birth : download(part(slice(all_.nursery, cursor.lane), 0, count))) {
    born.push_back(birth.particle);
  }
  std::sort(born.begin(), born.end(),
            [](const BeamParticle& a, const BeamParticle& b) { return a.index < b.index; });
  const auto leaving = static_cast<int>(
      born.end() - std::stable_partition(born.begin(), born.end(), [&](const BeamParticle& p) {
        return p.flight != Flight::stopped && block_of(p, problem_.grid) == cursor.block;
      }));

  // They go between the lane's stayers and its leavers, and the boundary then goes between them.
  const auto stored = part(slice(all_.spans, cursor.lane), size() - 1, 1);
  std::vector<Cursor> ahead;
  std::copy_if(active.begin(), active.end(), std::back_inserter(ahead),
               [&](const Cursor& other) { return other.step.index <= cursor.step.index; });
  const PoolSpan before = download(stored).front();
  const int block = cursor.block - slab_.first_block;
  insert_trapped(before.leaving, block, born, ahead);
  const PoolSpan after{before.begin, before.leaving + count - leaving, before.end + count};
  upload(stored, &after);
  upload(part(slice(all_.block_end, size() - 1), block, 1), &after.leaving);
}

void BeamPools::admit(int lane, const std::vector<Particles>& arrivals,
                      const std::vector<Cursor>& active) {
  std::vector<PoolSpan> spans;
  for (std::size_t beam = 0; beam < size(); ++beam) {
    int& front = beams_[beam].front;
    int end = front;
    if (!arrivals.empty() && !arrivals[beam].empty() && grows(beam)) {
      insert_trapped(front, 0, arrivals[beam], active);
      end += static_cast<int>(arrivals[beam].size());
    } else if (!arrivals.empty()) {
      front -= static_cast<int>(arrivals[beam].size());
      upload(part(whole(all_.pool), front, arrivals[beam].size()), arrivals[beam].data());
    }
    spans.push_back({front, front, end});
  }
  upload(slice(all_.spans, lane), spans.data());
}

std::vector<Particles> BeamPools::leavers(int lane) const {
  std::vector<Particles> beams;
  for (const PoolSpan& span : download(slice(all_.spans, lane))) {
    beams.push_back(download(part(whole(all_.pool), span.leaving, span.end - span.leaving)));
  }
  return beams;
}

std::vector<Particles> BeamPools::shown(int lane, int step) const {
  const std::vector<PoolSpan> spans = download(slice(all_.spans, lane));
  std::vector<Particles> beams(size());
  for (std::size_t beam = 0; beam < size(); ++beam) {
    if (step >= problem_.beams[problem_index(beam)].start_step) {
      Particles& particles = beams[beam];
      download(part(whole(all_.snapshot), spans[beam].begin, spans[beam].end - spans[beam].begin),
               particles);
      const auto absent = [](const BeamParticle& p) { return p.flight == Flight::stopped; };
      particles.erase(std::remove_if(particles.begin(), particles.end(), absent), particles.end());
    }
  }
  return beams;
}

} // namespace aqwake::solver
