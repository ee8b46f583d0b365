#include "restart.hpp"

#include "allocate.hpp"
#include "solver/pipeline/message.hpp"
#include "transfer.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

namespace aqwake::solver {
namespace {

using namespace kernels;

constexpr std::array<const char*, count_of<Memory>> memory_names{
    "mean_b", "mean_e", "mean_j", "wave",     "mean_beam",
    "mean_a", "a_wave", "z_wave", "mean_phi", "mean_psi"};

constexpr std::array particle_values{
    &BeamParticle::x,  &BeamParticle::y,   &BeamParticle::zeta,  &BeamParticle::px,
    &BeamParticle::py, &BeamParticle::pz,  &BeamParticle::gamma, &BeamParticle::weight,
    &BeamParticle::s,  &BeamParticle::owed};
constexpr std::size_t particle_size = particle_values.size() + 2;

/// A stored array over the layers, and where its numbers lie in a layer of the history.
struct LayerArray {
  std::string name;
  enum class Of { jets, nodes, envelopes } of = Of::nodes;
  std::vector<std::size_t> offsets;
};

std::vector<LayerArray> layer_arrays(const Restartable& run) {
  std::vector<LayerArray> arrays;
  if (run.all.physics.envelope) {
    arrays.push_back(
        {"envelopes", LayerArray::Of::envelopes,
         std::vector<std::size_t>(2 * run.problem.envelopes.size() * run.all.mesh.nodes)});
    std::iota(arrays.back().offsets.begin(), arrays.back().offsets.end(), 0);
  }
  if (!run.all.physics.advanced) {
    return arrays;
  }
  LayerArray jets{"jets", LayerArray::Of::jets, {}};
  for (std::size_t family = 0; family < run.problem.plasma.families.size(); ++family) {
    for (int component = 0; component < run.order.components(); ++component) {
      for (const int place : run.order.places(family)) {
        jets.offsets.push_back(run.order.offset(place, static_cast<JetComponent>(component)));
      }
    }
  }
  if (!jets.offsets.empty()) {
    arrays.push_back(std::move(jets));
  }
  for (int memory = 0; memory < count_of<Memory>; ++memory) {
    if (keeps(run.all.physics, static_cast<Memory>(memory))) {
      LayerArray& array = arrays.emplace_back();
      array.name = std::string("nodes/") + memory_names[memory];
      for (int node = 0; node < run.all.mesh.nodes; ++node) {
        array.offsets.push_back(run.all.memory_slot[memory] * run.all.node_history.extent(2) +
                                node);
      }
    }
  }
  return arrays;
}

/// Calls `use(history of the layer, its place among all layers)` for this slab's layers.
template <class Use>
void for_each_layer(const Workspace& all, const LayerArray& array, const Use& use) {
  const std::size_t first = std::size_t(all.first_block) * block_layers;
  for (std::size_t k = 0;
       k < all.envelope_history.extent(0) && first + k < std::size_t(all.mesh.layers); ++k) {
    if (array.of == LayerArray::Of::envelopes) {
      const auto layer = slice(all.envelope_history, k);
      use(DeviceSpan<double>(reinterpret_cast<double*>(layer.data()), 2 * layer.size()), first + k);
    } else if (array.of == LayerArray::Of::jets) {
      use(slice(all.jet_history, k), first + k);
    } else {
      use(slice(all.node_history, k), first + k);
    }
  }
}

std::string beam_array(const Restartable& run, std::size_t beam) {
  return "beams/" + std::to_string(run.pools.problem_index(beam));
}

[[noreturn]] void refuse(const std::string& name) {
  throw InputError("the checkpoint's array '" + name +
                   "' does not fit this deck. Resume with the deck that made it, or start again "
                   "with --overwrite.");
}

Particles read_beam(const Restartable& run, const StateSource& source, std::size_t beam) {
  const std::string name = beam_array(run, beam);
  const state::Beam& own = run.problem.beams[run.pools.problem_index(beam)];
  const std::size_t loaded = own.trapped ? std::numeric_limits<int>::max() : own.particles.size();
  std::vector<double> values(source.size(name));
  if (values.size() % particle_size != 0 || values.size() > loaded * particle_size) {
    refuse(name);
  }
  source.read(name, 0, values.data(), values.size());
  Particles particles(values.size() / particle_size);
  auto value = values.begin();
  for (BeamParticle& particle : particles) {
    for (const auto member : particle_values) {
      particle.*member = *value++;
    }
    if (!(*value >= 0 && *value < static_cast<double>(loaded))) {
      refuse(name);
    }
    particle.index = static_cast<std::int32_t>(*value++);
    set_birth_step(particle, static_cast<int>(*value++));
  }
  return particles;
}

} // namespace

void save_state(const Restartable& run, SlabLink& link, StateSink* sink) {
  // Pieces pass down the slabs to the last. They are numbered by array, and the beams come last.
  const std::vector<LayerArray> arrays = layer_arrays(run);
  std::vector<std::vector<double>> beams(run.pools.size());
  const auto deliver = [&](std::size_t array, std::size_t offset,
                           const std::vector<double>& values) {
    if (!link.last()) {
      Message message;
      put(message, array);
      put(message, offset);
      put(message, values);
      link.send(std::move(message));
    } else if (array < arrays.size()) {
      sink->write(arrays[array].name, offset, values.data(), values.size());
    } else {
      std::vector<double>& beam = beams[array - arrays.size()];
      beam.insert(beam.end(), values.begin(), values.end());
    }
  };
  for (std::size_t k = 0; link.last() && k < arrays.size(); ++k) {
    sink->declare(arrays[k].name, arrays[k].offsets.size() * run.all.mesh.layers);
  }
  while (!link.first()) {
    const Message message = link.receive();
    if (message.empty()) {
      break;
    }
    MessageReader reader(message);
    const auto array = reader.get<std::size_t>();
    const auto offset = reader.get<std::size_t>();
    deliver(array, offset, reader.get_vector<double>());
  }

  std::vector<double> values;
  for (std::size_t k = 0; k < arrays.size(); ++k) {
    for_each_layer(run.all, arrays[k], [&](const auto& history, std::size_t layer) {
      const auto history_host = download(history);
      values.clear();
      for (const std::size_t offset : arrays[k].offsets) {
        values.push_back(history_host[offset]);
      }
      deliver(k, layer * values.size(), values);
    });
  }
  for (std::size_t beam = 0; beam < beams.size(); ++beam) {
    values.clear();
    for (const BeamParticle& particle : run.pools.resident(beam)) {
      for (const auto member : particle_values) {
        values.push_back(particle.*member);
      }
      values.push_back(particle.index);
      values.push_back(birth_step(particle));
    }
    deliver(arrays.size() + beam, 0, values);
  }

  if (!link.last()) {
    link.send({});
    return;
  }
  for (std::size_t beam = 0; beam < beams.size(); ++beam) {
    sink->declare(beam_array(run, beam), beams[beam].size());
    sink->write(beam_array(run, beam), 0, beams[beam].data(), beams[beam].size());
  }
}

void restore_state(const Restartable& run, const StateSource& source) {
  for (const LayerArray& array : layer_arrays(run)) {
    std::vector<double> values(array.offsets.size());
    if (source.size(array.name) != values.size() * run.all.mesh.layers) {
      refuse(array.name);
    }
    for_each_layer(run.all, array, [&](const auto& history, std::size_t layer) {
      source.read(array.name, layer * values.size(), values.data(), values.size());
      auto history_host = download(history);
      for (std::size_t k = 0; k < values.size(); ++k) {
        history_host[array.offsets[k]] = typename decltype(history_host)::value_type(values[k]);
      }
      upload(history, history_host.data());
    });
  }
  for (std::size_t beam = 0; beam < run.pools.size(); ++beam) {
    run.pools.load(beam, read_beam(run, source, beam));
  }
}

} // namespace aqwake::solver
