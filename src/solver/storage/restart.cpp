#include "restart.hpp"

#include "message.hpp"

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
constexpr std::size_t particle_size = particle_values.size() + 2;
/// Beams pass through the host's memory in pieces of this many particles.
constexpr std::size_t particles_per_piece = std::size_t{1} << 16;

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
    arrays.push_back({entry, entry.name == JetArrays::stored_name ? jet_offsets(data) : offsets});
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

std::vector<double> flatten(const Particles& particles) {
  std::vector<double> values;
  for (const BeamParticle& particle : particles) {
    for (const auto member : particle_values) {
      values.push_back(particle.*member);
    }
    values.push_back(particle.index);
    values.push_back(birth_step(particle));
  }
  return values;
}

/// Those of a stored beam that lie in this slab.
Particles read_beam(const SlabData& data, const StateSource& source, std::size_t beam) {
  const std::string name = beam_array(data, beam);
  const state::Beam& own = data.problem.beams[data.pools.problem_index(beam)];
  const std::size_t loaded = own.grows ? std::numeric_limits<int>::max() : own.census.count;
  const std::size_t size = source.size(name);
  if (size % particle_size != 0 || size > loaded * particle_size) {
    refuse(name);
  }
  Particles particles;
  std::vector<double> values;
  for (std::size_t offset = 0; offset < size; offset += values.size()) {
    values.resize(std::min(size - offset, particles_per_piece * particle_size));
    source.read(name, offset, values.data(), values.size());
    for (auto value = values.begin(); value != values.end();) {
      BeamParticle particle;
      for (const auto member : particle_values) {
        particle.*member = *value++;
      }
      if (!(*value >= 0 && *value < static_cast<double>(loaded))) {
        refuse(name);
      }
      particle.index = static_cast<std::int32_t>(*value++);
      set_birth_step(particle, static_cast<int>(*value++));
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

/// Each beam's particles in the slabs ahead. The last slab declares the beams' arrays.
std::vector<std::size_t> count_particles_ahead(const SlabData& data, SlabLink& link,
                                               StateSink* sink) {
  std::vector<std::size_t> ahead(data.pools.size(), 0);
  if (!link.first()) {
    const Message message = link.receive();
    ahead = MessageReader(message).get_vector<std::size_t>();
  }
  std::vector<std::size_t> with_own = ahead;
  for (std::size_t beam = 0; beam < ahead.size(); ++beam) {
    with_own[beam] += data.pools.resident(beam).size;
    if (link.last()) {
      sink->declare(beam_array(data, beam), with_own[beam] * particle_size);
    }
  }
  if (!link.last()) {
    Message message;
    put(message, with_own);
    link.send(std::move(message));
  }
  return ahead;
}

} // namespace

void save_state(const SlabData& data, SlabLink& link, StateSink* sink) {
  const std::vector<LayerArray> arrays = layer_arrays(data);
  std::vector<std::string> names;
  for (const LayerArray& array : arrays) {
    names.push_back(array.entry.name);
    if (link.last()) {
      sink->declare(array.entry.name, array.offsets.size() * data.problem.grid.layers());
    }
  }
  for (std::size_t beam = 0; beam < data.pools.size(); ++beam) {
    names.push_back(beam_array(data, beam));
  }
  const std::vector<std::size_t> ahead = count_particles_ahead(data, link, sink);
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
      pieces.deliver(arrays.size() + beam, (ahead[beam] + first) * particle_size,
                     flatten(download(piece)));
    }
  }
  if (!link.last()) {
    link.send({});
  }
}

void restore_state(SlabData& data, const StateSource& source) {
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
