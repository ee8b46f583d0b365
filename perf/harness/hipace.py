"""Runs HiPACE++ 24.08 or later on the cases of the reference data. Lengths are in um."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from .columns import Array, Columns, Curve
from .process import best_of, timed_output

REST_MEV, ELECTRON_NC, LIGHT_UM_PER_S = 0.51099895, 1.602176634e-10, 299792458e6
Inputs = dict[str, object]


@dataclass(frozen=True)
class Box:
    """Uniform cells, of which an odd number puts one on the axis."""

    wall: float
    cells: int
    layers: int
    near_axis: int = 1  # particles along each side of a cell, within `NEAR` of the axis

    NEAR = 20

    def __str__(self) -> str:
        return f"{self.cells}² × {self.layers}, wall {self.wall:g}, {self.near_axis**2} a cell"

    def inputs(self, length: float) -> Inputs:
        wall = f"{self.wall}e-6"
        patch: Inputs = {
            "plasma.fine_patch(x,y)": f'"x^2+y^2<({self.NEAR}e-6)^2"',
            "plasma.fine_ppc": f"{self.near_axis} {self.near_axis}",
            "plasma.fine_transition_cells": 3,
        }
        # A file of inputs cannot start with a function.
        return {
            "amr.n_cell": f"{self.cells} {self.cells} {self.layers}",
            "amr.max_level": 0,
            "geometry.prob_lo": f"-{wall} -{wall} -{length}e-6",
            "geometry.prob_hi": f"{wall} {wall} 0",
            "boundary.field": "Dirichlet",
            "boundary.particle": "Reflecting",
            "plasmas.names": "plasma",
            "plasma.element": "electron",
            "plasma.density(x,y,z)": 1e23,
            "plasma.ppc": "1 1",
            "diagnostic.diag_type": "xz",
        } | (patch if self.near_axis > 1 else {})


def rigid_driver(nc: float, sigma: tuple[float, float, float], xi: float) -> Inputs:
    peak = nc / ELECTRON_NC / (2 * np.pi) ** 1.5 / np.prod(sigma) * 1e18
    keys: Inputs = {
        "injection_type": "fixed_ppc",
        "profile": "gaussian",
        "ppc": "1 1 1",
        "density": peak,
        "min_density": 1e-5 * peak,
        "position_mean": f"0 0 {xi}e-6",
        "position_std": " ".join(f"{size}e-6" for size in sigma),
        "zmin": f"{xi - 5 * sigma[2]}e-6",
        "zmax": 0,
        "radius": f"{5 * max(sigma[:2])}e-6",
        "u_mean": "0 0 1e12",
        "u_std": "0 0 0",
        "n_subcycles": 1,
    }
    return {f"driver.{key}": value for key, value in keys.items()}


def in_si(record: h5py.Dataset) -> Array:
    return np.asarray(record[()] * record.attrs["unitSI"])


@dataclass
class Hipace:
    path: Path
    scratch: Path
    repeats: int

    def run(self, inputs: Inputs) -> tuple[float, list[Path]]:
        """The seconds of the whole process, and its files."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        lines = inputs | {"hipace.file_prefix": f'"{folder}/out"', "hipace.openpmd_backend": "h5"}
        (folder / "inputs").write_text("".join(f"{k} = {v}\n" for k, v in lines.items()))
        command = [self.path, folder / "inputs"]
        seconds, _ = best_of(self.repeats, lambda: timed_output(command)[0], float)
        return seconds, sorted(folder.glob("out/*.h5"))

    def flat_driver(self, box: Box) -> tuple[float, Curve]:
        """With E_z on the axis."""
        output = {"output_period": 1, "field_data": "Ez", "beam_data": "none"}
        inputs = box.inputs(144) | rigid_driver(1.2, (12, 3, 15), -60) | {"beams.names": "driver"}
        seconds, files = self.run(inputs | {f"diagnostic.{k}": v for k, v in output.items()})
        with h5py.File(files[0]) as file:
            meshes = file["data/0"][file.attrs["meshesPath"].decode()]
            ez = in_si(meshes["Ez"])[:, box.cells // 2] / 1e9
        return seconds, (144 * ((np.arange(box.layers) + 0.5) / box.layers - 1), ez)

    def offset_witness(self, box: Box, steps: int, particles: int) -> tuple[float, Columns]:
        """With the witness's moments at eleven places, under aqwake's names."""
        witness: Inputs = {
            "injection_type": "fixed_weight_pdf",
            "num_particles": particles,
            "do_symmetrize": 1,
            "total_charge": 0.6e-9,
            "pdf": '"exp(-0.5*((z+130e-6)/6e-6)^2)*(abs(z+130e-6)<18e-6)"',
            "position_mean": "3e-6 0",
            "position_std": "1e-6 1e-6",
            "u_mean": "0 0 2000",
            "u_std": "2 2 0",
            "n_subcycles": max(320 // steps, 2),
        }
        inputs = box.inputs(150) | rigid_driver(1.5, (6, 6, 12), -48)
        inputs |= {f"witness.{key}": value for key, value in witness.items()}
        inputs |= {"beams.names": "driver witness", "max_step": steps}
        inputs |= {"hipace.dt": 18000 / steps / LIGHT_UM_PER_S, "diagnostic.beam_data": "witness"}
        inputs |= {"diagnostic.output_period": steps // 10, "diagnostic.field_data": "none"}
        seconds, files = self.run(inputs)
        rows = []
        for path in files:
            with h5py.File(path) as file:
                ((step, data),) = file["data"].items()
                beam = data["particles/witness"]
                x = 1e6 * in_si(beam["position/x"])
                u = [in_si(beam["momentum"][axis]) / 2.7309245e-22 for axis in "xyz"]
                weight = beam["weighting"][()]
            energy = REST_MEV * np.sqrt(1 + np.square(u).sum(axis=0))
            emittance = np.sqrt(np.linalg.det(np.cov(x, u[0], aweights=weight)))
            means = np.average([energy, x], axis=1, weights=weight)
            rows.append([18000 * int(step) / steps, *means, emittance])
        names = "s_um", "energy_MeV", "x_um", "emittance_x_um"
        return seconds, dict(zip(names, np.transpose(rows)))
