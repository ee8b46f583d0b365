"""The `plot` fixture, through which the tests draw the comparisons of docs/validation.md.

`make validation` names a folder in AQWAKE_PLOTS. Then only the tests that plot are run.
"""

import os
from collections import defaultdict
from pathlib import Path

import pytest

FOLDER = os.environ.get("AQWAKE_PLOTS")


def pytest_collection_modifyitems(items):
    if FOLDER:
        items[:] = [item for item in items if "plot" in item.fixturenames]


def draw_panel(axes, title, labels, reference, curves):
    """Few points are drawn as markers, and more as lines."""
    name, x, y = reference
    style = {"marker": "s", "markersize": 9, "ls": ""} if len(x) < 10 else {"lw": 5}
    axes.plot(x, y, color="0.75", label=name, **style)
    for name, x, y in curves:
        style = {"marker": "o", "markersize": 4, "ls": ""} if len(x) < 10 else {"lw": 1.2}
        axes.plot(x, y, label=name, **style)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.set_title(title, fontsize="medium")
    axes.ticklabel_format(useOffset=False)
    axes.legend(fontsize="small", frameon=False)


def save(path, panels):
    from matplotlib.figure import Figure
    from PIL import Image

    figure = Figure(figsize=(max(6, 3.6 * len(panels)), 2.9), layout="constrained")
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels):
        draw_panel(axes, *panel)
    figure.savefig(path, dpi=110)
    Image.open(path).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(path)


@pytest.fixture(scope="session")
def plot():
    """`plot(figure, title, (x label, y label), reference, *curves)` adds a panel to a figure.

    The reference and each curve are `(name, x, y)`.
    """
    figures = defaultdict(list)

    def add(figure, title, labels, reference, *curves):
        figures[figure].append((title, labels, reference, curves))

    yield add
    if FOLDER:
        Path(FOLDER).mkdir(parents=True, exist_ok=True)
        for name, panels in figures.items():
            save(Path(FOLDER, f"{name}.png"), panels)
