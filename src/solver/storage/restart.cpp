#include "restart.hpp"

#include "message.hpp"
#include "solver/pipeline/planes.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

namespace aqwake::solver {
namespace {

using namespace kernels;

constexpr std::array particle_values{
    &BeamParticle::x,  &BeamParticle::y,   &BeamParticle::zeta,  &BeamParticle::px,
    &BeamParticle::py, &BeamParticle::pz,  &BeamParticle::gamma, &BeamParticle::weight,
    &BeamParticle::s,  &BeamParticle::owed};
/// Beams pass through the host's memory in pieces of this many particles.
constexpr std::size_t particles_per_piece = std::size_t{1} << 16;

constexpr const char *plane_fields = "planes/fields", *plane_reports = "planes/reports";

std::size_t particle_size(const SlabData& data) {
  const state::Model& model = data.problem.model;
  return particle_values.size() + (model.tilt > 0 ? 5 : 2) + (model.escorts ? 4 : 0);
}

/// An array over the layers, and where its stored numbers lie in one layer of it.
struct LayerArray {
  ArrayEntry entry;
  std::vector<std::size_t> offsets;

  /// Calls `use(span)` with the numbers of a layer of the slab, in their own precision.
  template <class Use>
  void with_layer(int layer, const Use& use) const {
    const DeviceSpan<std::byte> bytes = copy_of(entry, layer);
    if (entry.single_precision) {
      use(DeviceSpan<float>{reinterpret_cast<float*>(bytes.data), bytes.size / sizeof(float)});
    } else {
      use(DeviceSpan<double>{reinterpret_cast<double*>(bytes.data), bytes.size / sizeof(double)});
    }
  }
};

/// The jets are stored in the order of their lattice, which unlike their tiles' is fixed for good.
std::vector<std::size_t> jet_offsets(const SlabData& data) {
  std::vector<std::size_t> offsets;
  for (std::size_t family = 0; family < data.problem.plasma.families.size(); ++family) {
    for (int component = 0; component < data.order.components(); ++component) {
      for (const int place : data.order.places(family)) {
        offsets.push_back(data.order.offset(place, static_cast<JetComponent>(component)));
      }
    }
  }
  return offsets;
}

std::vector<LayerArray> layer_arrays(const SlabData& data) {
  std::vector<LayerArray> arrays;
  for (const ArrayEntry& entry : data.storage.entries(Life::along_s)) {
    std::vector<std::size_t> offsets(static_cast<std::size_t>(entry.stored_numbers));
    std::iota(offsets.begin(), offsets.end(), 0);
    const bool jets =
        entry.name == JetArrays::stored_name || entry.name == JetArrays::stored_last_name;
    arrays.push_back({entry, jets ? jet_offsets(data) : offsets});
  }
  return arrays;
}

std::string beam_array(const SlabData& data, std::size_t beam) {
  return "beams/" + std::to_string(data.pools.problem_index(beam));
}

[[noreturn]] void refuse(const std::string& name) {
  throw InputError("the checkpoint's array '" + name +
                   "' does not fit this deck. Resume with the deck that made it, or start again "
                   "with --overwrite.");
}

std::vector<double> flatten(const SlabData& data, const Particles& particles) {
  std::vector<double> values;
  for (const BeamParticle& particle : particles) {
    for (const auto member : particle_values) {
      values.push_back(particle.*member);
    }
    values.push_back(particle.index);
    values.push_back(birth_step(particle));
    if (data.problem.model.tilt > 0) {
      values.push_back(static_cast<int>(particle.flight));
      values.push_back(particle.next_plane);
      values.push_back(particle.probation);
    }
    if (data.problem.model.escorts) {
      values.insert(values.end(), std::begin(particle.carried), std::end(particle.carried));
      values.push_back(particle.draws);
    }
  }
  return values;
}

/// A stored whole number from zero to below `end`.
int checked(double value, std::size_t end, const std::string& name) {
  if (!(value >= 0 && value < static_cast<double>(end))) {
    refuse(name);
  }
  return static_cast<int>(value);
}

std::size_t most_particles(const state::Beam& beam) {
  return beam.grows ? std::numeric_limits<int>::max() : beam.census.count;
}

Particles unflatten(const SlabData& data, const state::Beam& beam,
                    const std::vector<double>& values, const std::string& name) {
  if (values.size() % particle_size(data) != 0) {
    refuse(name);
  }
  Particles particles;
  for (auto value = values.begin(); value != values.end();) {
    BeamParticle& particle = particles.emplace_back();
    for (const auto member : particle_values) {
      particle.*member = *value++;
    }
    particle.index = checked(*value++, most_particles(beam), name);
    set_birth_step(particle, checked(*value++, data.problem.sweeps().size(), name));
    if (data.problem.model.tilt > 0) {
      constexpr auto flights = static_cast<std::size_t>(Flight::in_plasma) + 1;
      particle.flight = static_cast<Flight>(checked(*value++, flights, name));
      particle.next_plane = checked(*value++, data.problem.steps.size() + 1, name);
      particle.probation = static_cast<float>(*value++);
    }
    if (data.problem.model.escorts) {
      for (float& component : particle.carried) {
        component = static_cast<float>(*value++);
      }
      particle.draws = checked(*value++, std::numeric_limits<int>::max(), name);
    }
  }
  return particles;
}

std::vector<double> flatten(const SlabData& data, PlaneReports& reports) {
  std::vector<double> all;
  for (const auto& [plane, open] : reports.open()) {
    const auto add = [&all, index = plane](double part, const std::vector<double>& values) {
      all.insert(all.end(), {static_cast<double>(index), part, static_cast<double>(values.size())});
      all.insert(all.end(), values.begin(), values.end());
    };
    add(0, open.sums);
    add(1, open.beams);
    for (const auto& [beam, particles] : open.particles) {
      add(static_cast<double>(2 + beam), flatten(data, particles));
    }
  }
  return all;
}

/// Calls `use(plane, part, values)` for each entry of a list.
template <class Use>
void read_list(const SlabData& data, const StateSource& source, const std::string& name,
               std::size_t parts, const Use& use) {
  const std::size_t size = source.size(name);
  std::vector<double> values;
  for (std::size_t offset = 0; offset < size; offset += values.size()) {
    double head[3];
    if (size - offset < 3) {
      refuse(name);
    }
    source.read(name, offset, head, 3);
    offset += 3;
    values.resize(checked(head[2], size - offset + 1, name));
    source.read(name, offset, values.data(), values.size());
    use(checked(head[0], data.problem.steps.size(), name), checked(head[1], parts, name), values);
  }
}

void restore_planes(const SlabData& data, Planes& planes, bool reports, const StateSource& source) {
  read_list(data, source, plane_fields, data.problem.grid.blocks(),
            [&](int plane, int block, const std::vector<double>& values) {
              planes.fields.restore(plane, block, values);
            });
  if (!reports) {
    return;
  }
  read_list(data, source, plane_reports, 2 + data.problem.beams.size(),
            [&](int plane, int part, const std::vector<double>& values) {
              PlaneReports::Open& open = planes.reports.open()[plane];
              if (part < 2) {
                (part == 0 ? open.sums : open.beams) = values;
              } else {
                open.particles[part - 2] =
                    unflatten(data, data.problem.beams[part - 2], values, plane_reports);
              }
            });
}

/// Those of a stored beam that lie in this slab.
Particles read_beam(const SlabData& data, const StateSource& source, std::size_t beam) {
  const std::string name = beam_array(data, beam);
  const state::Beam& own = data.problem.beams[data.pools.problem_index(beam)];
  const std::size_t size = source.size(name);
  if (size % particle_size(data) != 0 || size > most_particles(own) * particle_size(data)) {
    refuse(name);
  }
  Particles particles;
  std::vector<double> values;
  for (std::size_t offset = 0; offset < size; offset += values.size()) {
    values.resize(std::min(size - offset, particles_per_piece * particle_size(data)));
    source.read(name, offset, values.data(), values.size());
    for (const BeamParticle& particle : unflatten(data, own, values, name)) {
      if (data.slab.holds(block_of(particle, data.problem.grid))) {
        particles.push_back(particle);
      }
    }
  }
  return particles;
}

/// Passes pieces of arrays down the slabs to the last, which writes them.
class Pieces {
public:
  Pieces(std::vector<std::string> names, SlabLink& link, StateSink* sink)
      : names_(std::move(names)), link_(link), sink_(sink) {}

  void deliver(std::size_t array, std::size_t offset, const std::vector<double>& values) {
    if (link_.last()) {
      sink_->write(names_[array], offset, values.data(), values.size());
      return;
    }
    Message message;
    put(message, array);
    put(message, offset);
    put(message, values);
    link_.send(std::move(message));
  }

  /// Until the empty message with which the slab ahead ends.
  void pass_on_those_from_ahead() {
    for (Message message; !link_.first() && !(message = link_.receive()).empty();) {
      MessageReader reader(message);
      const auto array = reader.get<std::size_t>();
      const auto offset = reader.get<std::size_t>();
      deliver(array, offset, reader.get_vector<double>());
    }
  }

private:
  std::vector<std::string> names_;
  SlabLink& link_;
  StateSink* sink_;
};

/// Of arrays to which each slab adds its `own` count of values: how many the slabs ahead add. The
/// last slab declares them.
std::vector<std::size_t> count_ahead(const std::vector<std::string>& names,
                                     std::vector<std::size_t> own, SlabLink& link,
                                     StateSink* sink) {
  std::vector<std::size_t> ahead(own.size(), 0);
  if (!link.first()) {
    const Message message = link.receive();
    ahead = MessageReader(message).get_vector<std::size_t>();
  }
  for (std::size_t k = 0; k < own.size(); ++k) {
    own[k] += ahead[k];
    if (link.last()) {
      sink->declare(names[k], own[k]);
    }
  }
  if (!link.last()) {
    Message message;
    put(message, own);
    link.send(std::move(message));
  }
  return ahead;
}

} // namespace

void save_state(const SlabData& data, Planes* planes, SlabLink& link, StateSink* sink) {
  const std::vector<LayerArray> arrays = layer_arrays(data);
  std::vector<std::string> names;
  for (const LayerArray& array : arrays) {
    names.push_back(array.entry.name);
    if (link.last()) {
      sink->declare(array.entry.name, array.offsets.size() * data.problem.grid.layers());
    }
  }
  std::vector<std::size_t> counts;
  for (std::size_t beam = 0; beam < data.pools.size(); ++beam) {
    names.push_back(beam_array(data, beam));
    counts.push_back(data.pools.resident(beam).size * particle_size(data));
  }
  std::vector<std::vector<double>> lists;
  if (planes != nullptr) {
    names.insert(names.end(), {plane_fields, plane_reports});
    lists = {planes->fields.stored(), flatten(data, planes->reports)};
    counts.insert(counts.end(), {lists[0].size(), lists[1].size()});
  }
  const std::vector<std::size_t> ahead =
      count_ahead({names.begin() + static_cast<std::ptrdiff_t>(arrays.size()), names.end()}, counts,
                  link, sink);
  Pieces pieces(names, link, sink);
  pieces.pass_on_those_from_ahead();

  for (std::size_t k = 0; k < arrays.size(); ++k) {
    for (int layer = 0; layer < data.storage.layers(); ++layer) {
      arrays[k].with_layer(layer, [&](const auto& numbers) {
        const auto numbers_host = download(numbers);
        std::vector<double> values;
        for (const std::size_t offset : arrays[k].offsets) {
          values.push_back(numbers_host[offset]);
        }
        pieces.deliver(k, (data.storage.first_layer() - 1 + layer) * values.size(), values);
      });
    }
  }
  for (std::size_t beam = 0; beam < data.pools.size(); ++beam) {
    const DeviceSpan<BeamParticle> resident = data.pools.resident(beam);
    for (std::size_t first = 0; first < resident.size; first += particles_per_piece) {
      const auto piece = resident.part(first, std::min(particles_per_piece, resident.size - first));
      pieces.deliver(arrays.size() + beam, ahead[beam] + first * particle_size(data),
                     flatten(data, download(piece)));
    }
  }
  for (std::size_t k = 0; k < lists.size(); ++k) {
    if (const std::size_t array = data.pools.size() + k; !lists[k].empty()) {
      pieces.deliver(arrays.size() + array, ahead[array], lists[k]);
    }
  }
  if (!link.last()) {
    link.send({});
  }
}

void restore_state(SlabData& data, Planes* planes, const SlabLink& link,
                   const StateSource& source) {
  if (planes != nullptr) {
    restore_planes(data, *planes, link.last(), source);
  }
  for (const LayerArray& array : layer_arrays(data)) {
    const std::string& name = array.entry.name;
    std::vector<double> values(array.offsets.size());
    if (source.size(name) != values.size() * data.problem.grid.layers()) {
      refuse(name);
    }
    for (int layer = 0; layer < data.storage.layers(); ++layer) {
      source.read(name, (data.storage.first_layer() - 1 + layer) * values.size(), values.data(),
                  values.size());
      array.with_layer(layer, [&](const auto& numbers) {
        auto numbers_host = download(numbers);
        for (std::size_t k = 0; k < values.size(); ++k) {
          numbers_host[array.offsets[k]] = typename decltype(numbers_host)::value_type(values[k]);
        }
        upload(numbers, numbers_host);
      });
    }
  }
  std::vector<Particles> beams(data.pools.size());
  std::vector<const Particles*> pointers;
  for (std::size_t beam = 0; beam < beams.size(); ++beam) {
    pointers.push_back(&(beams[beam] = read_beam(data, source, beam)));
  }
  data.pools.load(pointers);
}

} // namespace aqwake::solver
