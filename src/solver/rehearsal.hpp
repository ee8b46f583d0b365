#pragma once

#include "observer.hpp"

#include <functional>
#include <memory>

namespace aqwake::solver {

/// A single sweep that can try each block several times before it goes on.
class Rehearsal {
public:
  /// The problem has one step, and all of its particles. It must outlive this.
  explicit Rehearsal(const state::Problem& problem);
  ~Rehearsal();
  Rehearsal(const Rehearsal&) = delete;
  Rehearsal& operator=(const Rehearsal&) = delete;

  /// The one that is being tried.
  int block() const;
  /// Solves it anew, with the weights of a moving beam's particles there times `factor(layer)`.
  const FieldBlock& try_block(std::size_t beam, const std::function<double(int)>& factor);
  /// Keeps the last try, or else solves the block as it is.
  void next_block();

private:
  struct Stage;
  std::unique_ptr<Stage> stage_;
};

} // namespace aqwake::solver
