"""Figure 6: the bubble in uniform plasma, upstream of the ramp."""

from pathlib import Path

import matplotlib.pyplot as plt
from bubble import spike
from matplotlib.patches import Rectangle
from ramp_figure7 import AHEAD, BEHIND, DETAIL_R
from ramp_style import EZ, XI, Ramp, add_colour_bar, label_halves, show_density

S = 20


def draw(ramp: Ramp, path: Path) -> None:
    figure, (bubble, field) = plt.subplots(
        2, figsize=(8, 6.4), sharex=True, height_ratios=(2, 1), layout="constrained"
    )
    for result, side in zip(ramp.runs().values(), (1, -1)):
        image = show_density(bubble, result, S, side, with_beam=True)
    label_halves(bubble, "white")
    corner = (spike(*ramp.aqsa.axis_ez(S)) - BEHIND, -DETAIL_R)
    bubble.add_patch(Rectangle(corner, BEHIND + AHEAD, 2 * DETAIL_R, fill=False, ec="#2ecc71"))
    bubble.set(ylim=(-50, 50), ylabel="$r$ (µm)", title=f"Uniform plasma, $s$ = {S} µm")
    add_colour_bar(figure, image, bubble, "electrons of plasma and beam, $n/n(s)$")

    ramp.plot_ez(field, S, dot=2)
    field.set(xlim=(-170, 0), ylim=(-150, 120), xlabel=XI, ylabel=EZ)
    field.legend(frameon=False, loc="lower right", ncols=3)
    figure.savefig(path, dpi=110)
    plt.close(figure)
