"""The README's picture: the bubble on the ramp, and its field against full PIC."""

from pathlib import Path

import matplotlib.pyplot as plt
from bubble import spike
from ramp_style import COLOURS, EZ, XI, Ramp, add_colour_bar, show_density
from theory import at

S = 170


def draw(ramp: Ramp, path: Path) -> None:
    figure, axes = plt.subplot_mosaic(
        [["bubble", "field"], ["bubble", "error"]],
        figsize=(11.5, 4.4),
        width_ratios=(1.75, 1),
        height_ratios=(1.6, 1),
        layout="constrained",
    )
    bubble, field, error = axes["bubble"], axes["field"], axes["error"]
    for side in (1, -1):
        image = show_density(bubble, ramp.aqsa, S, side, with_beam=True)
    bubble.set(xlim=(-170, 0), ylim=(-50, 50), xlabel=XI, ylabel="$r$ (µm)")
    bubble.set_title("An 11 kA beam's bubble on a rising density ramp", loc="left")
    bubble.text(-66, -13, "beam →", c="white")
    add_colour_bar(figure, image, bubble, "electron density, $n/n(s)$")

    ramp.plot_ez(field, S, dot=3)
    field.set(xlim=(-140, -90), ylim=(-160, 110), ylabel=EZ, xticklabels=[])
    field.set_title("Its field against full PIC (FBPIC)", loc="left")
    field.legend(frameon=False, loc="lower right")

    curves = ramp.curves(S)
    xi, full = curves.pop("FBPIC")
    closure = spike(xi, full)
    # FBPIC has not converged within the spike.
    resolved = (xi > closure + 3) | (xi < closure - 10)
    for name, curve in curves.items():
        difference = at(xi, *curve) - full
        difference[~resolved] = float("nan")
        error.plot(xi, difference, c=COLOURS[name], lw=1.5)
    error.axhline(0, c="0.15", lw=0.6)
    error.axvspan(closure - 10, closure + 3, color="0.92", lw=0)
    error.text(closure - 3.5, -5, "spike", c="0.4", ha="center")
    error.set(xlim=field.get_xlim(), xlabel=XI, ylabel="difference (GV/m)")
    for panel in (field, error):
        panel.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=120)
    plt.close(figure)
