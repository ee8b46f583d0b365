"""Usage: two_stages.py [REFINEMENT]

Writes waket_two_stages.csv: the witness of inputs/examples/two_stages.toml, tracked by Wake-T.
"""

import sys
from importlib.metadata import version

import numpy as np
from scipy.constants import e
from scipy.stats import norm, qmc
from table import write_table
from wake_t import ActivePlasmaLens, Drift, ParticleBunch, PlasmaStage

UM, MM, REST_MEV = 1e-6, 1e-3, 0.51099895
GRADIENT = 2115.0
HEAD, TAIL, HEAD_AMPERES, TAIL_AMPERES = -120 * UM, -140 * UM, 10.1e3, 4.9e3


def quiet_points(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Even numbers in (0, 1), and four normal ones for each with exact second moments."""
    points = qmc.Sobol(5, seed=1).random(count // 2).T
    across = norm.ppf(points[1:])
    across = np.hstack([across, -across])
    across = np.linalg.solve(np.linalg.cholesky(np.cov(across, bias=True)), across)
    return np.tile(points[0], 2), across


def bunch(
    coulombs: float, xi: np.ndarray, gamma: np.ndarray, phase_space: list[np.ndarray]
) -> ParticleBunch:
    x, y, ux, uy = phase_space
    weight = np.full(len(xi), coulombs / e / len(xi))
    uz = np.sqrt(gamma**2 - 1 - ux**2 - uy**2)
    return ParticleBunch(*(values[xi < 0] for values in (weight, x, y, xi, ux, uy, uz)))


def driver(count: int, start: float) -> ParticleBunch:
    along, (x, y, ux, uy) = quiet_points(count)
    xi, gamma = (-45 + 12 * norm.ppf(along)) * UM, np.full(count, 1e4 / REST_MEV)
    made = bunch(1e-9, xi, gamma, [4 * UM * x, 4 * UM * y, 5 * ux, 5 * uy])
    made.prop_distance = start
    return made


def witness(count: int) -> ParticleBunch:
    along, (x, y, ux, uy) = quiet_points(count)
    current = np.sqrt(HEAD_AMPERES**2 + along * (TAIL_AMPERES**2 - HEAD_AMPERES**2))
    xi = HEAD + (TAIL - HEAD) * (current - HEAD_AMPERES) / (TAIL_AMPERES - HEAD_AMPERES)
    mean_gamma, emittance, beta, focus = 1000 / REST_MEV, 2 * UM, 1.75 * MM, 1.2 * MM
    gamma = mean_gamma * (1 + 0.002 * np.random.default_rng(1).standard_normal(count))
    size = np.sqrt(beta * emittance / mean_gamma)
    ux, uy = emittance / size * ux, emittance / size * uy
    x, y = size * x - focus * ux / gamma, size * y - focus * uy / gamma
    coulombs = (HEAD_AMPERES + TAIL_AMPERES) / 2 * (HEAD - TAIL) / 299792458
    return bunch(coulombs, xi, gamma, [x, y, ux, uy])


def stage(refinement: float) -> PlasmaStage:
    def density(z: float) -> float:
        # Wake-T's units need some plasma.
        return 1e23 * np.interp(z / MM, [0, 3, 27, 30], [1e-4, 1, 1, 1e-4])

    return PlasmaStage(
        length=30 * MM,
        density=density,
        wakefield_model="quasistatic_2d",
        r_max=120 * UM,
        xi_min=-150 * UM,
        xi_max=0.0,
        n_r=round(240 * refinement),
        n_xi=round(300 * refinement) + 1,
        dz_fields=100 * UM / refinement,
        dt_bunch=50 * UM / 299792458 / refinement,
        ppc=2,
        max_gamma=25,
    )


def moments(s_mm: float, beam: ParticleBunch) -> list[float]:
    mev = REST_MEV * np.sqrt(1 + beam.px**2 + beam.py**2 + beam.pz**2)
    planes = [np.cov(x / UM, u, bias=True) for x, u in ((beam.x, beam.px), (beam.y, beam.py))]
    emittance = np.mean([np.sqrt(np.linalg.det(plane)) for plane in planes])
    size = np.mean([np.sqrt(plane[0, 0]) for plane in planes])
    return [1e3 * s_mm, mev.mean(), mev.std() / mev.mean(), size, emittance]


def main(refinement: float) -> None:
    count = round(2**15 * refinement)
    beam = witness(count)
    rows = [moments(0, beam)]
    stage(refinement).track([driver(count, 0), beam], show_progress_bar=False)
    rows.append(moments(30, beam))
    Drift(150 * MM).track(beam)
    lens = ActivePlasmaLens(30 * MM, GRADIENT, wakefields=False, dt_bunch=0.1 * MM / 299792458)
    lens.track(beam, show_progress_bar=False)
    rows.append(moments(210, beam))
    Drift(150 * MM).track(beam)
    rows.append(moments(360, beam))
    stage(refinement).track([driver(count, 360 * MM), beam], show_progress_bar=False)
    rows.append(moments(390, beam))
    notes = [
        f"Wake-T {version('wake-t')}, quasistatic_2d; made by recipes/two_stages.py {refinement:g}",
        "the witness of inputs/examples/two_stages.toml; size and emittance are means over x and y",
        f"cells of {0.5 / refinement:g} um, fields every {100 / refinement:g} um, "
        f"{count} particles",
    ]
    columns = ["s_um", "energy_MeV", "energy_spread", "sigma_um", "emittance_um"]
    write_table("waket_two_stages.csv", notes, columns, rows)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 2)
