"""The panels of `plot.evolution`."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .quantity import parse
from .result import Result
from .table import Table

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# For each column, the unit and the label.
_BEAM = {
    "energy_MeV": ("MeV", "energy (MeV)"),
    "energy_spread": ("%", "energy spread (%)"),
    "sigma_x_um": ("um", r"$\sigma_x$ (µm)"),
    "sigma_y_um": ("um", r"$\sigma_y$ (µm)"),
    "emittance_x_um": ("um", "emittance in x (µm)"),
    "emittance_y_um": ("um", "emittance in y (µm)"),
}
_CENTROID = {f"{axis}_um": ("um", f"centroid in {axis} (µm)") for axis in "xy"}
_SPIN = {"spin": ("", "polarisation")} | {f"spin_{a}": ("", f"spin in {a}") for a in "xyz"}
_LASER = {"a0": ("", "$a_0$"), "waist_um": ("um", "waist (µm)")}


def draw(figure: Figure, result: Result, names: Sequence[str]) -> None:
    lines = _lines(result, names)
    columns = list(dict.fromkeys(column for _, _, panels in lines for column in panels))
    figure.set_size_inches(9, 0.8 + len(columns))
    grid = figure.subplots(len(columns) // 2, 2, sharex=True, squeeze=False)
    handles = []
    for number, (name, table, panels) in enumerate(lines):
        s = table["s_um"].to("mm")
        # The moments of a beam without particles are written as 0.
        rows = table["charge_pC"] > 0 if "charge_pC" in table else np.full(len(s), True)
        for column, (unit, label) in panels.items():
            axes = grid.flat[columns.index(column)]
            values = _polarisation(table) if column == "spin" else table[column].to(unit)
            style = "." if rows.sum() == 1 else "-"
            (line,) = axes.plot(s[rows], values[rows], style, color=f"C{number}", label=name)
            axes.set_ylabel(label)
        handles.append(line)
    if "x_um" in columns:  # a beam may leave the axis in one plane alone
        grid.flat[columns.index("y_um")].sharey(grid.flat[columns.index("x_um")])
    elements = _elements(result)
    for axes, column in zip(grid.flat, columns):
        if column not in _CENTROID:
            _keep_round_off_flat(axes)
        axes.grid(alpha=0.3)
        axes.set_xlim(axes.get_xlim())
        spans = [axes.axvspan(*span, color="0.88", zorder=0, label="elements") for span in elements]
    figure.legend(handles=[*handles, *spans[:1]], loc="outside lower center", ncols=5)
    for axes in grid[-1]:
        axes.set_xlabel("s (mm)")


def _lines(result: Result, names: Sequence[str]) -> list[tuple[str, Table, dict[str, Any]]]:
    known = result.beams + result.lasers
    if not known:
        raise InputError(f"{result.folder}: has no beam or laser to draw")
    if unknown := set(names) - set(known):
        raise InputError(f"{result.folder}: no {min(unknown)!r}; it has {', '.join(known)}")
    chosen = names or known
    beams = {name: result.table(f"beam_{name}") for name in result.beams if name in chosen}
    lasers = {name: result.table(f"laser_{name}") for name in result.lasers if name in chosen}
    if not names:  # a rigid driver's scales would flatten the other lines
        beams = {name: table for name, table in beams.items() if not _is_rigid(table)} or beams
    shared = _BEAM | (_CENTROID if any(map(_leaves_the_axis, beams.values())) else {})
    lines = [
        (name, table, shared | (_SPIN if np.any(_polarisation(table)) else {}))
        for name, table in beams.items()
    ]
    return lines + [(name, table, _LASER) for name, table in lasers.items()]


def _is_rigid(table: Table) -> bool:
    return len(table["s_um"]) > 1 and all(np.ptp(table[column]) == 0 for column in _BEAM)


def _leaves_the_axis(table: Table) -> bool:
    return any(np.any(abs(table[f"{a}_um"]) > 0.05 * table[f"sigma_{a}_um"]) for a in "xy")


def _polarisation(table: Table) -> Any:
    return np.sqrt(sum(table[f"spin_{axis}"] ** 2 for axis in "xyz" if f"spin_{axis}" in table))


def _keep_round_off_flat(axes: Axes) -> None:
    """A line that hardly changes gets a scale of 2% of its value, and one at zero a unit scale."""
    low, high = axes.dataLim.intervaly
    size = max(abs(low), abs(high))
    if size < 1e-9:
        axes.set_ylim(-1, 1)
    elif 0 <= high - low < 0.02 * size:
        axes.set_ylim((low + high) / 2 - 0.011 * size, (low + high) / 2 + 0.011 * size)


def _elements(result: Result) -> list[tuple[float, float]]:
    """From where to where in mm, by the run's copy of its deck."""
    spans = []
    with contextlib.suppress(OSError, ValueError):  # the picture is worth having without them
        deck = tomllib.loads((result.folder / "input.toml").read_text(encoding="utf-8"))
        for element in deck.get("element", {}).values():
            start, length = (parse(element.get(key)) for key in ("start", "length"))
            if start is not None and length is not None:
                first = float(start.to("mm"))
                spans.append((first, first + float(length.to("mm"))))
    return spans
