#pragma once

#include "solver/observer.hpp"
#include "solver/storage/message.hpp"

namespace aqwake::solver {

/// Writes down what an observer is shown of a step, for the slabs that have none. The notes travel
/// with the step to the last slab.
class OutputForwarder : public Observer {
public:
  explicit OutputForwarder(Message& notes) : notes_(notes) {}

  void fields(const state::Step& step, const Excerpt& excerpt) override;
  void particles(const state::Step& step, std::size_t beam,
                 const std::vector<state::BeamParticle>& particles) override;

private:
  Message& notes_;
};

void replay(const Message& notes, const std::vector<state::Step>& steps, Observer& observer);

} // namespace aqwake::solver
