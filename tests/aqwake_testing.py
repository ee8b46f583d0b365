"""Runs the program as a user does and reads its results.

def test_wake(run):  # the fixture of conftest.py
    result = run(SMALL_DECK, {"grid.dxi": "0.5 um", "output.fields": ["E"]})
    xi, ez = result.axis_ez()  # µm and GV/m, at the last output
    energy = result.table("beam_driver")["energy_MeV"]
    mesh = result.mesh("E", "z")  # SI
"""

import functools
import json
import os
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pytest
from differences import read_component, read_csv

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"

EMULATED_SECONDS = float(os.environ.get("AQWAKE_EMULATED_SECONDS", 0.1))

Overrides = Mapping[str, Any]
Table = dict[str, np.ndarray]

SMALL_DECK = """\
[grid]
half_width = "80 um"
length = "120 um"
dx = "1 um"
dxi = "1 um"

[propagation]
end = "200 um"
ds = "20 um"

[plasma]
particles_per_cell = 4
density = "2e17 cm^-3"

[beam.driver]
peak_current = "1 kA"
gamma = 2000
sigma_x = "5 um"
sigma_xi = "8 um"
xi = "-40 um"
emittance = "5 um"
particles = 4000

[output]
overview = false
"""


def program() -> str:
    return os.environ.get("AQWAKE", str(ROOT / "build" / "bin" / "aqwake"))


def on_gpu() -> bool:
    """Whether the program is built for a GPU, real or emulated."""
    return not re.search("OpenMP|Serial|Threads", version_of(program()))


@functools.cache
def version_of(executable: str) -> str:
    return subprocess.run([executable, "--version"], capture_output=True, text=True).stdout


def skip_if_emulated(deck_and_options: list[str | Path] | None = None) -> None:
    """The emulated GPU is some 200 times slower than a CPU, so it gets only the shortest runs."""
    if "Emulated" not in version_of(program()):
        return
    if deck_and_options is not None:
        told = aqwake("check", *deck_and_options, status=None)
        seconds = re.search(r"time +about ([\d.]+) s ", told.stdout)
        if told.returncode != 0 or (seconds and float(seconds[1]) <= EMULATED_SECONDS):
            return
    pytest.skip("too long for the emulated GPU")


def other_build(name: str) -> str:
    """The program of the preset with this name, which `make test` builds too, or else a skip."""
    path = os.environ.get(f"AQWAKE_{name.upper()}")
    if not path:
        pytest.skip(f"AQWAKE_{name.upper()} names no {name} build")
    return path


def toml_value(value: Any) -> str:
    """Text is passed as typed after --set, and None removes the key."""
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def set_options(overrides: Overrides | None) -> list[str]:
    pairs = (overrides or {}).items()
    return [word for key, value in pairs for word in ("--set", f"{key}={toml_value(value)}")]


def mpi_launcher(ranks: int) -> list[str]:
    """Skips the test if the build has no MPI."""
    launcher = os.environ.get("AQWAKE_MPIEXEC")
    if not launcher:
        pytest.skip("built without MPI")
    return [launcher, "-n", str(ranks)]


def aqwake(
    *arguments: str | Path,
    status: int | None = 0,
    ranks: int = 1,
    env: Mapping[str, str] | None = None,
    executable: str | None = None,
    **options: Any,
) -> subprocess.CompletedProcess[str]:
    """Runs one command and asserts its exit status, unless that is None."""
    if arguments[:1] == ("converge",) and status == 0:
        skip_if_emulated()
    launcher = mpi_launcher(ranks) if ranks > 1 else []
    process = subprocess.run(
        [*launcher, executable or program(), *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={"OMP_NUM_THREADS": "1", **os.environ, **(env or {})},
        timeout=options.pop("timeout", 900),
        check=False,
        **options,
    )
    assert status in (None, process.returncode), (
        f"exit status {process.returncode}\n{process.stdout}{process.stderr}"
    )
    return process


def relative_l2(values: np.ndarray, reference: np.ndarray) -> float:
    return float(np.linalg.norm(values - reference) / np.linalg.norm(reference))


@dataclass
class Mesh:
    """`values[i, n]` lies at `x[i]` (or r) and `xi[n]`, both rising. All are in SI."""

    values: np.ndarray
    x: np.ndarray
    xi: np.ndarray


@dataclass
class Result:
    """A run's folder, and what the program said."""

    folder: Path
    status: int = 0
    stdout: str = ""
    stderr: str = ""

    def table(self, name: str) -> Table:
        """`name` is that of a CSV file without its ending, as in "steps" or "beam_driver"."""
        return read_csv(self.folder / f"{name}.csv")

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    @property
    def warnings(self) -> list[str]:
        return self.summary["warnings"]

    def axis_ez(self, s_um: float | None = None) -> tuple[np.ndarray, np.ndarray]:
        """ξ in µm, falling from 0, and E_z in GV/m; by default at the last output."""
        table = self.table("axis_ez")
        return table["xi_um"], table[list(table)[-1] if s_um is None else f"s{s_um:.12g}"]

    def snapshots(self) -> list[Path]:
        return sorted((self.folder / "openpmd").glob("*.h5"))

    def snapshot(self, s_um: float | None = None) -> Path:
        if s_um is None:
            return self.snapshots()[-1]
        (step,) = np.flatnonzero(np.isclose(self.table("steps")["s_um"], s_um, rtol=1e-11))
        return self.folder / "openpmd" / f"data_{step:06}.h5"

    def mesh(self, record: str, component: str = "", s_um: float | None = None) -> Mesh:
        with h5py.File(self.snapshot(s_um)) as file:
            (iteration,) = file["data"].values()
            group = iteration["meshes"][record]
            values = read_component(group[component] if component else group)
            values = values.reshape(values.shape[-2:])
            x, z = (
                (group.attrs["gridGlobalOffset"][axis] + group.attrs["gridSpacing"][axis] * index)
                * group.attrs["gridUnitSI"]
                for axis, index in enumerate(map(np.arange, values.shape))
            )
            return Mesh(values, x, z - position_of(iteration))

    def particles(self, beam: str, s_um: float | None = None) -> Table:
        """x, y and xi in m, ux, uy and uz in mc, the weighting w, id and any birth_s."""
        with h5py.File(self.snapshot(s_um)) as file:
            (iteration,) = file["data"].values()
            species = iteration["particles"][beam]
            table = {"w": read_component(species["weighting"]), "id": species["id"][()]}
            if "birth_s" in species:
                table["birth_s"] = read_component(species["birth_s"])
            mc = read_component(species["mass"]) * SPEED_OF_LIGHT
            for axis, name in zip("xyz", ("x", "y", "xi")):
                offset = read_component(species["positionOffset"][axis])
                offset -= position_of(iteration) if axis == "z" else 0
                table[name] = read_component(species["position"][axis]) + offset
                table["u" + axis] = read_component(species["momentum"][axis]) / mc
            return table


SPEED_OF_LIGHT = 299792458.0


def position_of(iteration: h5py.Group) -> float:
    return SPEED_OF_LIGHT * iteration.attrs["time"] * iteration.attrs["timeUnitSI"]


class Runner:
    """Runs decks, given as text or as a path, in one scratch folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.count = 0

    def deck_file(self, deck: str | Path) -> Path:
        if isinstance(deck, Path):
            return deck
        path = self.folder / "deck.toml"
        path.write_text(deck, encoding="utf-8")
        return path

    def __call__(
        self,
        deck: str | Path,
        overrides: Overrides | None = None,
        *flags: str,
        output: str | None = None,
        **options: Any,
    ) -> Result:
        """Each run gets a new folder unless `output` names one. `options` are those of aqwake()."""
        self.count += 1
        folder = self.folder / (output or f"run{self.count}")
        arguments = [self.deck_file(deck), "-o", folder, *set_options(overrides), *flags]
        skip_if_emulated([arguments[0], *set_options(overrides)])
        process = aqwake("run", *arguments, **options)
        return Result(folder, process.returncode, process.stdout, process.stderr)

    def check(
        self, deck: str | Path, overrides: Overrides | None = None, **options: Any
    ) -> subprocess.CompletedProcess[str]:
        return aqwake("check", self.deck_file(deck), *set_options(overrides), **options)


def assert_same_tables(one: Result, other: Result, tolerance: float = 0) -> None:
    """All CSV files agree, to `tolerance` of each column's largest value.

    Columns that hold only round-off, such as a centred beam's centroid, get 1e-3 as their scale.
    """
    names = sorted(path.stem for path in one.folder.glob("*.csv"))
    assert names and names == sorted(path.stem for path in other.folder.glob("*.csv"))
    for name in names:
        expected, found = one.table(name), other.table(name)
        assert list(found) == list(expected), name
        for column, values in expected.items():
            scale = max(np.abs(values).max(initial=0), 1e-3)
            np.testing.assert_allclose(
                found[column], values, rtol=0, atol=tolerance * scale, err_msg=f"{name}: {column}"
            )
