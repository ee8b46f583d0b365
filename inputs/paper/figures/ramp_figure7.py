"""Figure 7: the bubble's rear before, on and after the ramp."""

from pathlib import Path

import matplotlib.pyplot as plt
from bubble import ridges, spike
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from PIL import Image
from ramp_style import EZ, XI, Ramp, label_halves, show, show_density

PLACES = (20, 200, 320)
# The part around the spike that is enlarged, in µm.
BEHIND, AHEAD, DETAIL_R = 14, 10, 8


def mark(axes: Axes, number: int, point: tuple[float, float], label: tuple[float, float]) -> None:
    """The features have the paper's numbers."""
    axes.annotate(
        str(number),
        point,
        label,
        ha="center",
        va="center",
        bbox={"boxstyle": "circle", "fc": "white", "ec": "black"},
        arrowprops={"arrowstyle": "->", "color": "#2ecc71", "lw": 1.5},
    )


def draw(ramp: Ramp, path: Path) -> None:
    figure = plt.figure(figsize=(10, 10), layout="constrained")
    grid = figure.add_gridspec(4, 3, height_ratios=(0.8, 2, 2.4, 2.4))
    profile = figure.add_subplot(grid[0, :])
    steps = ramp.aqsa.table("steps")
    s_um, density = steps["s_um"], steps["density_cm3"] / 1e17
    profile.plot(s_um, density, c="0.15")
    shown = [abs(s_um - s).argmin() for s in PLACES]
    profile.plot(s_um[shown], density[shown], "o", c="#d55e00")
    profile.set(xlabel="$s$ (µm)", ylabel="$n$ ($10^{17}$ cm$^{-3}$)", xlim=(0, 330))
    profile.set(ylim=(1.6, 2.65))

    panels = grid[1:, :].subgridspec(3, 3, height_ratios=(2, 2.2, 3))
    axes = panels.subplots(sharey="row", squeeze=False)
    for (field, closure, wave), s in zip(axes.T, PLACES):
        end = spike(*ramp.aqsa.axis_ez(s))
        detail = (end - BEHIND, end + AHEAD)
        ramp.plot_ez(field, s, dot=4)
        field.set(title=f"$s$ = {s} µm", xlim=detail, ylim=(-200, 130))
        for result, side in zip(ramp.runs().values(), (1, -1)):
            density_map = show_density(closure, result, s, side)
            density_map.set_norm(Normalize(0, 15))
            ridge_map = show(wave, ridges(result, s), side, cmap="Blues", vmin=0, vmax=0.03)
        closure.axvline(end, c="#56b4e9", lw=0.8)
        closure.set(xlim=detail, ylim=(-DETAIL_R, DETAIL_R))
        wave.set(xlim=(end - 45, end + 5), ylim=(-90, 90), xlabel=XI)
        for panel, colour in ((closure, "white"), (wave, "black")):
            panel.axhline(0, c="0.6", lw=0.5)
            label_halves(panel, colour)
    axes[0, 0].set(ylabel=EZ)
    axes[0, 0].legend(frameon=False, loc="lower left")
    axes[1, 0].set(ylabel="$r$ (µm)")
    axes[2, 0].set(ylabel="$r$ (µm)")
    figure.colorbar(density_map, ax=axes[1], label="plasma electrons, $n_e/n(s)$", pad=0.01)
    figure.colorbar(ridge_map, ax=axes[2], label="ridges of $n_e/n(s)$", pad=0.01)

    mark(axes[0, 1], 1, (-108.6, -150), (-113, -150))
    mark(axes[1, 1], 2, (-112.5, -1), (-118, -4.5))
    mark(axes[0, 1], 3, (-110.5, 30), (-115, -30))
    mark(axes[2, 2], 4, (-127, -62), (-118, -76))
    figure.savefig(path, dpi=100)
    plt.close(figure)
    # A palette makes the file a third of the size.
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(path, optimize=True)
