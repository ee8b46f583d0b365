"""Asks FBPIC for its tunnelling rates, and writes fbpic_adk_rates.csv."""

import fbpic
import numpy as np
from fbpic.particles.elementary_process.ionization.inline_functions import (
    get_ionization_probability,
)
from fbpic.particles.elementary_process.ionization.ionizer import Ionizer
from scipy.optimize import brentq
from table import write_table

ELEMENTS = {"H": 1, "He": 2, "N": 7, "Ar": 18, "Kr": 36, "Rb": 37, "Xe": 54}
LEVELS, RATES, STEP = 8, (1e11, 1e14), 1e-16


def rows_of(symbol: str) -> list[list[float]]:
    """For each outer level, in fields of three digits that give about each of RATES."""
    ionizer = Ionizer.__new__(Ionizer)
    ionizer.level_max = None
    with np.errstate(over="ignore"):  # of the innermost levels
        ionizer.initialize_ADK_parameters(symbol, STEP)
    terms = np.transpose([ionizer.adk_prefactor, ionizer.adk_power, ionizer.adk_exp_prefactor])

    def excess(field: float, level: int, rate: float = 0) -> float:
        return float(-np.log1p(-get_ionization_probability(field, 1, *terms[level])) / STEP - rate)

    rows = []
    for level, (_, _, barrier) in enumerate(terms[:LEVELS]):
        fields = -barrier * np.geomspace(1e-2, 1, 200)
        for rate in RATES:
            above = next(field for field in fields if excess(field, level, rate) > 0)
            field = float(f"{brentq(excess, fields[0], above, (level, rate)):.3g}")
            rows.append([ELEMENTS[symbol], level, field, excess(field, level)])
    return rows


if __name__ == "__main__":
    write_table(
        "fbpic_adk_rates.csv",
        [f"FBPIC {fbpic.__version__}: the ADK rate of an ion at rest in a static field"],
        ["protons", "charge", "field_V_per_m", "rate_per_s"],
        [row for symbol in ELEMENTS for row in rows_of(symbol)],
    )
