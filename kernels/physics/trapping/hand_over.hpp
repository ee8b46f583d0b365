#pragma once

#include "lines.hpp"

#include <cstdint>

namespace aqwake::kernels::trapping {

/// How the jets of a medium give their flux to fast electrons.
template <class Jets>
class HandOver : public Jets::Module {
public:
  using Lane = typename Jets::Lane;

  HandOver(Registry& registry, bool in_use) : Jets::Module(registry, in_use) {}

  static constexpr int per_jet = Jets::per_jet;

  /// For each jet, the flux below which it keeps what it has. An emptied jet refills a little.
  Array<double> least_flux = this->shared("least_fast_flux", this->sizes().jets);
  /// The electrons that are born in a lane's block, and their number. A jet hands over once in it.
  Array<BeamParticle, 2> born = this->scratch("fast_electrons", this->sizes().jets* per_jet);
  Array<int> births = this->scratch("fast_births");

protected:
  /// A spike throws out electrons of many MeV that the wake does not hold. So outputs count an
  /// electron only once it has been accelerated without a break for this plasma phase along s.
  static constexpr float probation = 10;

  /// Few particles would arrive in a longer step, and the rest would cross the spike in the sweep's
  /// guessed forces, which makes energy. Jets do that better.
  KOKKOS_INLINE_FUNCTION static bool takes_fast_jets(const Step& step) {
    return step.index > 0 && step.resolves(step.s - step.s_before);
  }

  /// A step that keeps its fast jets follows them only roughly. One that makes particles must not
  /// inherit their flux.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void forget_fast_jets(const Worker& worker, const Lane& lane) const {
    const Jets jets{lane};
    for (int index = 0; index < jets.parts().count(); ++index) {
      const JetPart part = jets.parts()(index);
      for (int k = worker.rank(); k < part.tiles * tile_jets; k += worker.size()) {
        const int place = part.first_tile * tile_jets + k;
        bool& was_fast = handed_in(lane.id, place).was_fast;
        if (was_fast) {
          jets.empty_history(part, place);
        }
        const Jet jet = jets.jet(place);
        was_fast = was_fast || dz_dzeta<AnyJet>(jet, 1 / (1 + jet.psi)) > 0.5;
      }
    }
  }

  /// A jet hands over when its particles' s grows as fast as their ζ, at v_z = c/3, not counting
  /// their quiver. Later than that it loses charge that would be trapped. One whose particles
  /// differ in momentum, which it cannot carry, hands over at once.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void hand_over(const Worker& worker, const Lane& lane,
                                        const Modules& modules) const {
    const CoreArrays& all = lane.all;
    const Jets jets{lane};
    for (int index = 0; index < jets.parts().count(); ++index) {
      const JetPart part = jets.parts()(index);
      constexpr int width = Worker::alone ? tile_jets : 1;
      const bool offers =
          part.charge_to_mass < 0 && (part.starts_empty || takes_fast_jets(lane.step));
      const int end = !offers ? 0 : (part.first_tile + part.tiles) * tile_jets;
      for (int first = part.first_tile * tile_jets + worker.rank() * width; first < end;
           first += worker.size() * width) {
        const JetReal *psi = jets.values(JetComponent::psi, first),
                      *px = jets.values(JetComponent::px, first);
        const JetReal* py = all.physics.out_of_plane ? jets.values(JetComponent::py, first) : px;
        const auto flux = jets.fluxes(part, first);
        const JetReal with_y = all.physics.out_of_plane ? 1 : 0;
        const auto is_fast = [&](int i) {
          return 1 + px[i] * px[i] + with_y * py[i] * py[i] > 2 * (1 + psi[i]) * (1 + psi[i]);
        };
        const double* least = &least_flux(first);
        const auto is_due = [&](int i) {
          return (int{is_fast(i)} | int{part.starts_empty}) & int{flux(i) > least[i]};
        };
        if (vector_sum<double>(width, [&](int i) { return is_due(i) != 0 ? 1.0 : 0.0; }) == 0) {
          continue;
        }
        for (int i = 0; i < width; ++i) {
          if (is_due(i) != 0 && handed_in(lane.id, first + i).allows(lane.block)) {
            offer<Worker>(lane, modules, part, first + i, is_fast(i), flux(i));
          }
        }
      }
    }
  }

private:
  /// How often a jet may hand over in a step; the electrons' numbers count it.
  static constexpr int most_turns = 16;
  struct Handed {
    int next_block = 0, turns = 0;
    bool was_fast = false;

    KOKKOS_INLINE_FUNCTION bool allows(int block) const {
      return block >= next_block && turns < most_turns;
    }
  };
  Array<Handed, 2> handed_in = this->along_xi("fast_handed_in", this->sizes().jets);

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void offer(const Lane& lane, const Modules& modules, const JetPart& part,
                                    int place, bool fast, double flux) const {
    constexpr double notable_spread = 0.1 * 0.1;
    HiddenSpread spread;
    modules.each([&](const auto& module) {
      const HiddenSpread more = module.hidden_spread(lane, place);
      spread = {spread.x + more.x, spread.y + more.y};
    });
    if (fast || spread.x + spread.y > notable_spread) {
      give_birth<Worker>(lane, place, Jets{lane}.jet(place), flux, spread);
      Jets{lane}.empty(part, place);
      handed_in(lane.id, place).next_block = lane.block + 1;
      ++handed_in(lane.id, place).turns;
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void give_birth(const Lane& lane, int place, const Jet& jet, double flux,
                                         const HiddenSpread& spread) const {
    constexpr double turn = 6.283185307179586;
    // Irrational shares of 2³², whose multiples spread any run of numbers evenly over [0, 1).
    constexpr std::uint32_t golden = 2654435769U, plastic = 3242174889U, silver = 1779033703U,
                            third = 2447445413U;
    const auto fraction = [](std::uint32_t value) { return value / 4294967296.0; };
    const Step& step = lane.step;
    const int first = Worker::add(births(lane.id), int{per_jet});
    // An emptied jet may have gone far on its own before it is refilled. What it took in was slow.
    constexpr double fastest = 8;
    const double u = at_least<double>(
        1 + jet.psi, std::sqrt((1 + jet.px * jet.px + jet.py * jet.py) / (2 * fastest)));
    const double width = step.s - step.s_before;
    for (int k = 0; k < per_jet; ++k) {
      const std::uint32_t number =
          (place + 7919U * step.index + 104729U * lane.block) * per_jet + k;
      const double angle = lane.has_axis() ? turn * fraction(golden * number) : 0;
      const double cos = std::cos(angle), sin = std::sin(angle);
      const double radius = std::sqrt(-2 * std::log(1 - 0.999 * fraction(plastic * number)));
      const double phase = turn * fraction(third * number);
      BeamParticle p;
      p.x = cos * jet.x - sin * jet.y;
      p.y = sin * jet.x + cos * jet.y;
      p.px = cos * jet.px - sin * jet.py + std::sqrt(spread.x) * radius * std::cos(phase);
      p.py = sin * jet.px + cos * jet.py + std::sqrt(spread.y) * radius * std::sin(phase);
      p.gamma = (1 + p.px * p.px + p.py * p.py + u * u) / (2 * u);
      p.pz = p.gamma - u;
      p.zeta = (lane.layer - 1) * lane.h;
      p.s = step.s_before + width * (k + fraction(silver * place)) / per_jet;
      p.weight = flux * width / per_jet;
      p.flight = Flight::in_plasma;
      p.probation = probation;
      p.index = (place * per_jet + k) * most_turns + handed_in(lane.id, place).turns;
      set_birth_step(p, step.index);
      born(lane.id, first + k) = p;
    }
  }
};

} // namespace aqwake::kernels::trapping
