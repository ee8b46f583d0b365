"""CSV files that open with their parameters."""

from collections.abc import Iterable, Sequence
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent


def write_table(
    name: str, notes: Sequence[str], columns: Sequence[str], rows: Iterable[Iterable[float]]
) -> None:
    lines = [f"# {note}" for note in notes] + [",".join(columns)]
    lines += [",".join(f"{value:.5g}" for value in row) for row in rows]
    (DATA / name).write_text("\n".join(lines) + "\n")


def method(version: str) -> list[str]:
    return [
        f"FBPIC {version}, full PIC, lab frame, Nm=1, moving window at c, immobile ions, cold",
        "cubic shapes, binomial smoothing, infinite-order solver, dz=dr=c*dt=the cell",
        "lengths in um, fields in GV/m; xi = z - ct, 0 at the window front",
    ]
