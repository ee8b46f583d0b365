#include "output_forwarder.hpp"

namespace aqwake::solver {
namespace {

enum class Note { fields, particles };

} // namespace

void OutputForwarder::fields(const state::Step& /*step*/, const FieldBlock& block) {
  put(notes_, Note::fields);
  put(notes_, block.first_layer);
  put(notes_, block.layers);
  for (const std::vector<double>& values : block.values) {
    put(notes_, values);
  }
  put(notes_, block.envelopes.size());
  for (const auto& values : block.envelopes) {
    put(notes_, values);
  }
}

void OutputForwarder::particles(const state::Step& /*step*/, std::size_t beam,
                                const std::vector<state::BeamParticle>& particles) {
  put(notes_, Note::particles);
  put(notes_, beam);
  put(notes_, particles);
}

void replay(const Message& notes, const state::Step& step, Observer& observer) {
  MessageReader reader(notes);
  while (!reader.done()) {
    if (reader.get<Note>() == Note::fields) {
      FieldBlock block;
      block.first_layer = reader.get<int>();
      block.layers = reader.get<int>();
      for (std::vector<double>& values : block.values) {
        values = reader.get_vector<double>();
      }
      block.envelopes.resize(reader.get<std::size_t>());
      for (auto& values : block.envelopes) {
        values = reader.get_vector<std::complex<double>>();
      }
      observer.fields(step, block);
    } else {
      const auto beam = reader.get<std::size_t>();
      observer.particles(step, beam, reader.get_vector<state::BeamParticle>());
    }
  }
}

} // namespace aqwake::solver
