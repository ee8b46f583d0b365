"""Judges a deck by physics, without the program's own verdict.

It is run three times on one thread: as it is, in QSA, and with half the step, dxi or dx in turn.
Behind an electron driver in a window of several buckets, a single sweep first moves the witness to
the second bucket, and dxi is halved.
"""

import csv
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

PROGRAM = os.environ.get("AQWAKE", str(Path(__file__).resolve().parents[2] / "build/bin/aqwake"))
BUDGET = 0.15  # of the energy given to the wake
BEAM_BUDGET = 0.05
FIELD = 0.15  # mean difference of E_z on the axis, without the largest 5% of layers
PEAK = 1.5  # factor on the 95th percentile of |E_z|
QUALITY = 1.2  # factor on the witness's emittance and energy spread
GAIN = 0.10  # of a beam's or laser's change in energy
LEAN = ["output.fields=[]", "output.particles=false", "output.overview=false"]


def table(path):
    with open(path, newline="") as file:
        head, *rows = csv.reader(file)
    return {name: [float(row[i]) for row in rows] for i, name in enumerate(head)}


class Run:
    def __init__(self, deck, folder, *settings):
        command = [
            PROGRAM,
            "run",
            str(deck),
            "-o",
            str(folder),
            "--overwrite",
            "--threads",
            "1",
            "-q",
        ]
        for setting in settings:
            command += ["--set", setting]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.status, self.said = done.returncode, done.stderr
        self.folder = folder
        self.tables = {p.stem: table(p) for p in folder.glob("*.csv")} if self.status == 0 else {}
        shutil.rmtree(folder / "openpmd", ignore_errors=True)

    def chosen(self, key):
        """In metres, from the echoed deck."""
        number, unit = re.search(
            rf'^{key} = "?([-+.e\d]+) ?(\w*)', (self.folder / "input.toml").read_text(), re.M
        ).groups()
        return float(number) * {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1, "": 1}[unit]

    def axis(self, s):
        columns = self.tables["axis_ez"]
        return columns["xi_um"], columns[
            min((c for c in columns if c[0] == "s"), key=lambda c: abs(float(c[1:]) - s))
        ]

    def gains(self):
        """Each beam's and laser's change in energy, with the least change that matters."""
        found = {}
        for name, columns in self.tables.items():
            if (
                name in ("beam_driver", "beam_witness")
                and columns["charge_pC"][-1] > 0.9 * columns["charge_pC"][0]
            ):
                energy = columns["energy_MeV"]
                found[name] = (
                    energy[-1] - energy[0],
                    energy[-1] * columns["energy_spread"][-1] * (name == "beam_witness"),
                )
            if name.startswith("laser_"):
                found[name] = columns["energy_ratio"][-1] - 1, 0.01
        return found


def factor(a, b):
    return max(a / b, b / a) if a > 0 and b > 0 else math.inf


def high(values):
    return sorted(map(abs, values))[int(0.95 * len(values))]


def trimmed_mean(values):
    kept = sorted(map(abs, values))[: int(0.95 * len(values))]
    return sum(kept) / len(kept)


def field_difference(one, other):
    (xi, ez), (other_xi, other_ez) = one, other
    differences = []
    for x, value in zip(xi, ez):
        place = (x - other_xi[0]) / (other_xi[-1] - other_xi[0]) * (len(other_xi) - 1)
        i = min(max(int(place), 0), len(other_xi) - 2)
        differences.append(value - other_ez[i] - (place - i) * (other_ez[i + 1] - other_ez[i]))
    return trimmed_mean(differences) / max(trimmed_mean(other_ez), 1e-300)


def place_witness(deck, facts, folder):
    """Puts it 0.7/k_p behind the point where the second bucket begins to accelerate."""
    s = f"{facts['places'][1]} um"
    probe = Run(
        deck,
        folder / "probe",
        "beam.witness=",
        "output.at=[]",
        f"propagation.start={s}",
        f"propagation.end={s}",
        *LEAN,
    )
    if probe.status != 0:
        return
    xi, ez = probe.axis(0)
    span = max(1, round(0.5 * facts["skin"] / abs(xi[1] - xi[0])))
    found = []
    for i in range(span, len(xi) - span):
        crosses = ez[i - 1] > 0 >= ez[i] and ez[i - span] > 0 > ez[i + span]
        if (
            crosses
            and -xi[i] > facts["head"]
            and (not found or found[-1] - xi[i] > 4 * facts["skin"])
        ):
            found.append(xi[i])
    if len(found) > 1:
        front, back = deck.read_text().split("[beam.witness]")
        back = re.sub(
            "^xi = .*", f'xi = "{found[1] - 0.7 * facts["skin"]:.4g} um"', back, flags=re.M
        )
        deck.write_text(f"{front}[beam.witness]{back}")


def judge(deck, facts, folder, index):
    """Returns the run and {check: (value, limit)}."""
    if "bucket 2" in facts["tags"]:
        place_witness(deck, facts, folder)
    base = Run(deck, folder / "base")
    checks = {"exit": (float(base.status != 0), 0)}
    if base.status != 0:
        return base, checks
    checks["finite"] = (
        sum(not math.isfinite(v) for t in base.tables.values() for c in t.values() for v in c),
        0,
    )
    steps = base.tables["steps"]
    given = max(
        max(map(abs, steps["beam_work_J"])),
        steps["envelope_J"][0] - steps["envelope_J"][-1],
        max(steps["window_J"][:2]),
        1e-300,
    )
    checks["budget"] = abs(steps["imbalance_J"][-1]) / given, BUDGET
    beams = [t for name, t in base.tables.items() if name.startswith("beam_")]
    if beams and "beam_trapped" not in base.tables and not any(max(t["outside_pC"]) for t in beams):
        changes = [
            t["total_energy_J"][-1] + t["lost_energy_J"][-1] - t["total_energy_J"][0] for t in beams
        ]
        checks["beam budget"] = (
            abs(sum(changes) - steps["beam_work_J"][-1]) / max(sum(map(abs, changes)), 1e-300),
            BEAM_BUDGET,
        )
    if facts["theory"]:
        checks["theory"] = (
            factor(high(base.axis(0)[1]), facts["theory"] * facts["e0"]),
            1.3 if facts["linear"] else 6,
        )

    knob = "dxi" if "bucket 2" in facts["tags"] else ("ds", "dxi", "dx")[index % 3]
    finer = "propagation.accuracy=0.5" if knob == "ds" else f"grid.{knob}={base.chosen(knob) / 2!r}"
    for name, setting in (("QSA", "model.approximation=qsa"), (f"half {knob}", finer)):
        other = Run(deck, folder / name.replace(" ", "_"), setting, *LEAN)
        if other.status == 2 and name == "QSA" and "trapping" in facts["tags"]:
            continue
        checks[f"{name} exit"] = float(other.status != 0), 0
        if other.status != 0:
            continue
        pairs = [(base.axis(s), other.axis(s)) for s in facts["places"][1:]]
        checks[f"{name} peak"] = max(factor(high(a[1]), high(b[1])) for a, b in pairs), PEAK
        if name != "QSA" or facts["long"]:
            checks[f"{name} field"] = max(field_difference(a, b) for a, b in pairs), FIELD
            for column in (
                ("emittance_x_um", "energy_spread") if "beam_witness" in base.tables else ()
            ):
                checks[f"{name} witness {column}"] = (
                    factor(*(r.tables["beam_witness"][column][-1] for r in (base, other))),
                    QUALITY,
                )
            theirs = other.gains()
            for who, (gain, floor) in base.gains().items():
                if who in theirs:
                    checks[f"{name} {who}"] = (
                        abs(gain - theirs[who][0]) / max(abs(theirs[who][0]), floor, 1e-300),
                        GAIN,
                    )
    return base, checks
