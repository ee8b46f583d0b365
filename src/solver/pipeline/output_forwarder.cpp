#include "output_forwarder.hpp"

namespace aqwake::solver {
namespace {

enum class Note { fields, particles };

} // namespace

void OutputForwarder::fields(const state::Step& step, const Excerpt& excerpt) {
  put(notes_, Note::fields);
  put(notes_, step.index);
  put(notes_, excerpt.output);
  put(notes_, excerpt.first_layer);
  put(notes_, excerpt.layers);
  put(notes_, excerpt.values);
}

void OutputForwarder::particles(const state::Step& step, std::size_t beam,
                                const std::vector<state::BeamParticle>& particles) {
  put(notes_, Note::particles);
  put(notes_, step.index);
  put(notes_, beam);
  put(notes_, particles);
}

void replay(const Message& notes, const std::vector<state::Step>& steps, Observer& observer) {
  MessageReader reader(notes);
  while (!reader.done()) {
    const auto note = reader.get<Note>();
    const state::Step& step = steps[reader.get<int>()];
    if (note == Note::fields) {
      observer.fields(step, {reader.get<int>(), reader.get<int>(), reader.get<int>(),
                             reader.get_vector<double>()});
    } else {
      const auto beam = reader.get<std::size_t>();
      observer.particles(step, beam, reader.get_vector<state::BeamParticle>());
    }
  }
}

} // namespace aqwake::solver
