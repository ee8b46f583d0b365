#include "team_call.hpp"

namespace aqwake::solver {
namespace teams {

struct RunErrands {
  using Shape = TeamShape<256, 4>;
  const Errand* errands;

  KOKKOS_INLINE_FUNCTION void operator()(const Shape::Member& member) const {
    const Errand& errand = errands[member.league_rank()];
    kernels::carry(errand.first, errand.end, errand.team * member.team_size() + member.team_rank(),
                   errand.teams * member.team_size());
  }
};

} // namespace teams

void start_errands(const Errand* errands, int count) {
  Kokkos::parallel_for("aqwake::carry", teams::RunErrands::Shape::policy(count),
                       teams::RunErrands{errands});
}

} // namespace aqwake::solver
