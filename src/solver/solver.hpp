#pragma once

#include "observer.hpp"
#include "slab_link.hpp"

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <string>

namespace aqwake::solver {

/// How kernels are launched. Results agree to round-off.
enum class LaunchShape {
  automatic,
  fused, ///< one launch solves a block: a few lanes to a CPU's thread, or one to a GPU's team
  split  ///< the push has launches of its own, with a team for each part of a lane's jets
};

/// Steps that a GPU runs at once by default: one to each multiprocessor of a large one.
inline constexpr int gpu_lanes = 128;

struct Tuning {
  LaunchShape shape = LaunchShape::automatic;
  int lanes = 0;                                    ///< steps under way at once; zero chooses
  int most_lanes = std::numeric_limits<int>::max(); ///< that the memory has room for
  bool streams_history = false;                     ///< a GPU keeps it in the host's memory
};

/// Seconds of this process's wall time.
struct PhaseTimes {
  double jets = 0;        ///< gather, push and deposit
  double fields = 0;      ///< the field equations, without the next
  double tridiagonal = 0; ///< their linear systems
  double beams = 0;
  double observers = 0; ///< copies to the host and the observer's own work
  double waiting = 0;   ///< for other slabs

  void add_kernels(const PhaseTimes& more) {
    jets += more.jets;
    fields += more.fields;
    tridiagonal += more.tridiagonal;
    beams += more.beams;
  }
};

/// Takes the arrays of a checkpoint, in pieces that together cover each array once.
class StateSink {
public:
  virtual ~StateSink() = default;
  virtual void declare(const std::string& name, std::size_t size) = 0;
  virtual void write(const std::string& name, std::size_t offset, const double* values,
                     std::size_t count) = 0;
};

class StateSource {
public:
  virtual ~StateSource() = default;
  virtual std::size_t size(const std::string& name) const = 0;
  virtual void read(const std::string& name, std::size_t offset, double* values,
                    std::size_t count) const = 0;
};

/// Runs a problem's steps as a wavefront. Kokkos must be running; see runtime.hpp.
///
/// With several slabs every process makes the same calls in the same order.
class Solver {
public:
  /// Keeps references to them. Without a `reducer` the observer sees no fields.
  Solver(const state::Problem& problem, SlabLink& link, const Tuning& tuning = {},
         const FieldReducer* reducer = nullptr);
  ~Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// The first step that has not been run; the number of steps once all have.
  int next_step() const;

  /// Starts steps while `may_start(step)` agrees, and returns when all that started are complete.
  /// `may_start` is asked on the first slab only, well before earlier steps are done, and the
  /// observer is called on the last slab only. A field that is not finite throws RunError with its
  /// s and ξ, after the steps before it have been completed.
  void advance(Observer& observer, const std::function<bool(int)>& may_start = {});

  /// Between calls of `advance`: stores all that later steps depend on, in a form that does not
  /// depend on threads, lanes or slabs. Only the last slab's `sink` is used; others pass null.
  void save(StateSink* sink);
  /// Continues from what `save` stored when `next_step()` was `step`. Every slab reads its own
  /// part. Arrays that do not fit the problem throw InputError.
  void restore(const StateSource& source, int step);

  PhaseTimes times() const;
  int lanes() const;
  /// What a lane carries along ξ and a layer keeps along s. Solving a layer reads and writes it.
  double layer_bytes() const;

private:
  class Wavefront;
  std::unique_ptr<Wavefront> wavefront_;
};

} // namespace aqwake::solver
