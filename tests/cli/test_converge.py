"""aqwake converge: what it reruns, what it measures and what it advises."""

import csv
import re

import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, Result, aqwake, set_options

NAMES = ["dxi", "dx", "ds", "jets", "particles"]
SWEEP = {"propagation.end": 0, "beam.driver.rigid": True, "beam.driver.particles": None}


class Study:
    def __init__(self, run, overrides=None, *flags, output="study", **options):
        self.folder = run.folder / output
        arguments = [run.deck_file(SMALL_DECK), "-o", self.folder, *set_options(overrides), *flags]
        self.process = aqwake("converge", *arguments, **options)

    def rows(self):
        with open(self.folder / "converge.csv", newline="") as file:
            return {(row["refinement"], row["result"]): row for row in csv.DictReader(file)}

    def change(self, refinement, result="axis_ez_GVm"):
        return float(self.rows()[refinement, result]["change"])

    def keys(self, name):
        """The run's input.toml, but for [output] and the comments."""
        text = re.sub("(?m)^#.*", "", (self.folder / name / "input.toml").read_text())
        return set(re.sub(r"\[output\].*?\n\n", "", text, flags=re.S).splitlines())


@pytest.fixture(scope="module")
def study(run_for_module):
    return Study(run_for_module)


def test_each_run_refines_one_of_the_choices_of_set_up(run):
    chosen = dict.fromkeys(["grid.dx", "grid.dxi", "grid.half_width"]) | {"propagation.ds": "auto"}
    study = Study(run, chosen)
    for name, key, factor in zip(
        NAMES, ["dxi", "dx", "accuracy", "particles_per_cell", "particles"], [0.5, 0.5, 0.5, 2, 2]
    ):
        base, refined = study.keys("base"), study.keys(name)
        (before,), (after,) = base - refined, refined - base
        values = [float(re.match(rf'{key} = "?([\d.]+)', line)[1]) for line in (before, after)]
        assert values[1] == factor * values[0]
    base, shorter = (Result(study.folder / name) for name in ("base", "ds"))
    assert len(base.table("axis_ez")) > 8
    assert list(shorter.table("axis_ez")) == list(base.table("axis_ez"))
    assert len(shorter.table("steps")["s_um"]) > 1.8 * len(base.table("steps")["s_um"])


def test_values_are_those_of_separate_runs(study, run):
    beams = [run(SMALL_DECK, keys).table("beam_driver") for keys in ({}, {"grid.dx": "0.5 um"})]
    expected = {"energy_change_MeV": [b["energy_MeV"][-1] - b["energy_MeV"][0] for b in beams]}
    for column in ("energy_spread", "emittance_x_um", "sigma_y_um", "charge_pC"):
        expected[column] = [beam[column][-1] for beam in beams]
    for name, (base, refined) in expected.items():
        row = study.rows()["dx", f"beam_driver.{name}"]
        assert [float(row["base"]), float(row["refined"])] == pytest.approx([base, refined])
        change = abs(refined - base) / max(abs(base), abs(refined))
        assert float(row["change"]) == pytest.approx(change, abs=1e-9)


def test_table_holds_every_result_and_names_the_largest_change(study):
    rows = study.rows()
    assert list(dict.fromkeys(name for name, _ in rows)) == NAMES
    for result in {result for _, result in rows}:
        (line,) = re.findall(rf"^{result} .*", study.process.stdout, re.M)
        printed = [float(word.strip("<%")) for word in line.split()[2:]]
        assert printed == pytest.approx([100 * study.change(n, result) for n in NAMES], abs=1e-3)
    name, result = max(rows, key=lambda key: study.change(*key))
    assert f"Refine {name} first: it changes {result} by" in study.process.stdout


@pytest.mark.parametrize("coarse, fine", [("dxi", "dx"), ("dx", "dxi")])
def test_the_coarse_cell_is_the_one_to_refine(run, coarse, fine):
    study = Study(run, SWEEP | {f"grid.{coarse}": "4 um", f"grid.{fine}": "0.5 um"})
    assert f"Refine {coarse} first" in study.process.stdout
    assert {name for name, _ in study.rows()} == {"dxi", "dx", "jets"}
    assert re.search(r"^ds +not tried: the run is a single sweep", study.process.stdout, re.M)
    assert re.search(r"^particles +not tried: each beam is rigid", study.process.stdout, re.M)


def test_change_of_a_smooth_wake_falls_at_second_order(run):
    """The light front takes most of that order's error out."""
    weak = SWEEP | {"beam.driver.peak_current": "10 A", "model.scheme": "conservative"}
    coarse, fine = (Study(run, weak | {"grid.dxi": f"{n} um"}, output=str(n)) for n in (2, 1))
    assert coarse.change("dxi") / fine.change("dxi") == pytest.approx(4, rel=0.25)


def test_a_bubbles_spike_does_not_swamp_the_field(run):
    cells = {"grid.dx": "0.25 um", "grid.dxi": "0.25 um", "grid.length": "140 um"}
    study = Study(run, SWEEP | cells | {"beam.driver.peak_current": "11 kA"})
    base, refined = (Result(study.folder / name).axis_ez()[1] for name in ("base", "dx"))
    rms = np.linalg.norm(refined - base) / np.linalg.norm(base)
    assert 0 < study.change("dx") < rms / 4


def test_a_laser_in_vacuum_reports_its_amplitude_and_waist(run):
    pulse = {"model": "envelope", "wavelength": "0.8 um", "waist": "15 um", "length": "10 um"}
    pulse |= {"a0": 0.5, "xi": "-50 um"}
    keys = {"beam.driver": None, "plasma.density": 0}
    study = Study(run, keys | {f"laser.pulse.{key}": value for key, value in pulse.items()})
    growth = np.hypot(1, 200 / (np.pi * 15**2 / 0.8))
    for result, theory in (("a0", 0.5 / growth), ("waist_um", 15 * growth)):
        row = study.rows()["dx", f"laser_pulse.{result}"]
        assert float(row["refined"]) == pytest.approx(theory, rel=5e-3)
    assert study.change("dx") == 0
    assert re.search(r"^jets +not tried: there is no plasma", study.process.stdout, re.M)


def test_a_refinement_past_a_limit_is_left_out_with_the_reason(run):
    cells = {"grid.dx": "8 um", "grid.dxi": "8 um", "plasma.particles_per_cell": 6000}
    study = Study(run, SWEEP | cells)
    assert re.search(r"^jets +not tried: plasma.particles_per_cell", study.process.stdout, re.M)


def test_a_stopped_study_resumes_and_earlier_results_are_safe(study, run):
    Study(run, None, "--stop-after", "12", status=4)  # only the run with the shorter step is longer
    assert not (run.folder / "study/converge.csv").exists()
    assert "holds earlier results" in Study(run, status=2).process.stderr
    assert Study(run, None, "--resume").rows() == study.rows()
    Study(run, {"grid.dxi": "1 kg"}, "--overwrite", status=2)
    assert (run.folder / "study/converge.csv").exists()
    assert len(Study(run, SWEEP, "--overwrite").rows()) == 3


def test_two_ranks_give_one_report(study, run):
    parallel = Study(run, ranks=2)
    assert parallel.process.stdout.count("Refine ") == 1
    for key in study.rows():
        assert parallel.change(*key) == pytest.approx(study.change(*key), abs=1e-6)
