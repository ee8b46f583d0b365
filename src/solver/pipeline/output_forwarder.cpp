#include "output_forwarder.hpp"

namespace aqwake::solver {
namespace {

enum class Note { fields, particles };

} // namespace

void OutputForwarder::fields(const state::Step& /*step*/, const Excerpt& excerpt) {
  put(notes_, Note::fields);
  put(notes_, excerpt.output);
  put(notes_, excerpt.first_layer);
  put(notes_, excerpt.layers);
  put(notes_, excerpt.values);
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
      observer.fields(step, {reader.get<int>(), reader.get<int>(), reader.get<int>(),
                             reader.get_vector<double>()});
    } else {
      const auto beam = reader.get<std::size_t>();
      observer.particles(step, beam, reader.get_vector<state::BeamParticle>());
    }
  }
}

} // namespace aqwake::solver
