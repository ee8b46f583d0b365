#pragma once

#include "message.hpp"
#include "solver/observer.hpp"

namespace aqwake::solver {

/// Writes down what an observer is shown of a step, for the slabs that have none. The notes travel
/// with the step to the last slab.
class OutputForwarder : public Observer {
public:
  explicit OutputForwarder(Message& notes) : notes_(notes) {}

  void fields(const state::Step& step, const FieldBlock& block) override;
  void particles(const state::Step& step, std::size_t beam,
                 const std::vector<state::BeamParticle>& particles) override;

private:
  Message& notes_;
};

void replay(const Message& notes, const state::Step& step, Observer& observer);

} // namespace aqwake::solver
