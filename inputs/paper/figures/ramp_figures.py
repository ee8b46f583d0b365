"""Runs the density ramp in both approximations, draws it and measures it against FBPIC."""

from pathlib import Path

import ramp_figure6
import ramp_figure7
import ramp_headline
from aqwake_testing import DATA, ROOT, Runner, read_csv, relative_l2
from bubble import bubble_end, density_behind_spike, spike, tail_wave
from ramp_style import Ramp
from theory import at

DECK = ROOT / "inputs" / "paper" / "density_ramp.toml"
PLACES = (20, 100, 135, 170, 200, 260, 320)


def measure(ramp: Ramp) -> dict[str, float]:
    errors = {}
    for s in PLACES:
        curves = ramp.curves(s)
        xi, full = curves["FBPIC"]
        closure = spike(xi, full)
        for name, result in ramp.runs().items():
            ez = at(xi, *curves[name])
            for part, inside in (("ahead of", xi >= closure + 4), ("behind", xi <= closure - 10)):
                label = f"s = {s} um: {name}'s E_z error {part} the spike, %"
                errors[label] = 100 * relative_l2(ez[inside], full[inside])
            errors[f"s = {s} um: {name}'s density behind the spike"] = density_behind_spike(
                result, s
            )
        for name in ("FBPIC", "AQSA"):
            longer = bubble_end(*curves["QSA"]) - bubble_end(*curves[name])
            errors[f"s = {s} um: {name}'s bubble is longer than QSA's by, um"] = longer
    for name, result in ramp.runs().items():
        front, bow = tail_wave(result, PLACES[-1])
        errors[f"{name}'s tail wave: xi at r = 60 um, um"] = front
        errors[f"{name}'s tail wave: bow, um"] = bow
    return errors


def draw(run: Runner, folder: Path) -> dict[str, float]:
    fields = {"output.fields": ["n_e", "rho"], "output.x_max": "90 um"}
    # QSA has no history, so it needs only the steps that are written.
    qsa = {"model.approximation": "qsa", "propagation.ds": "320 um"}
    ramp = Ramp(
        run(DECK, fields, output="aqsa"),
        run(DECK, fields | qsa, output="qsa"),
        read_csv(DATA / "fbpic_up_ramp_ez.csv"),
    )
    ramp_figure6.draw(ramp, folder / "ramp_figure6.png")
    ramp_figure7.draw(ramp, folder / "ramp_figure7.png")
    ramp_headline.draw(ramp, folder / "ramp_headline.png")
    return measure(ramp)
