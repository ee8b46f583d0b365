"""Runs the example decks, and writes docs/gallery.md with their pictures and times.

Usage: gallery.py [NAME...]. With names, the other examples keep their earlier results.
"""

import json
import os
import platform
import re
import resource
import shlex
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from typing import TypedDict

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PICTURES = ROOT / "docs/figures/gallery"
RECORD = PICTURES / "runs.json"

# In the page's order. Any other deck follows, under its own name.
TITLES = {
    "loaded_stage": "A loaded stage",
    "two_stages": "Two stages and a plasma lens",
    "ion_motion": "Ion motion",
    "hollow_channel": "Positrons in a hollow channel",
    "self_modulation": "Self-modulation of a proton bunch",
    "self_ionisation": "A beam that ionises its own plasma",
    "laser_channel": "A laser in a channel",
    "down_ramp_injection": "Injection on a down-ramp",
    "ionisation_injection": "Ionisation injection",
    "hosing": "Hosing in planar geometry",
    "hosing_3d": "Hosing in 3D",
    "tilted_laser": "A laser with a tilted front",
    "halhf": "A collider stage with flat beams",
}
# For decks that would take too long as they are.
SHORTER = {
    "halhf": [
        "grid.dx=9.4 um",
        "grid.dy=0.74 um",
        "grid.wake_cell=22 um",
        "propagation.ds=20 mm",
        "propagation.end=2 m",
    ]
}

INTRODUCTION = """\
# Gallery

<!-- Written by `make gallery`. Each text is the comment that opens the deck. -->

These are the decks of `inputs/examples`. Start from the one that is closest to your problem:

```sh
aqwake run inputs/examples/loaded_stage.toml -o loaded_stage
```

Each picture is the `overview.png` that the run draws. Each time is the CPU time of the whole run on
one thread ({processors}). The verdict is the run's own; [Can I trust this run?](trust.md) explains
its causes. `make gallery` runs the decks again and rewrites this page.
"""


class Run(TypedDict):
    seconds: float
    processor: str
    trust: str
    causes: list[str]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return name[1] if name else platform.machine()


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def options(deck: Path) -> list[str]:
    return [word for change in SHORTER.get(deck.stem, []) for word in ("--set", change)]


def run(deck: Path) -> Run:
    program = os.environ.get("AQWAKE", ROOT / "build/bin/aqwake")
    with tempfile.TemporaryDirectory() as folder:
        before = cpu_seconds_of_children()
        command = [program, "run", deck, "-o", folder, "-q", "--threads", "1", *options(deck)]
        subprocess.run(command, check=True)
        seconds = cpu_seconds_of_children() - before
        summary = json.loads(Path(folder, "summary.json").read_text("utf-8"))
        picture = Image.open(Path(folder, "overview.png")).convert("RGB")
    picture.thumbnail((1000, 2000), Image.Resampling.LANCZOS)
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(
        PICTURES / f"{deck.stem}.png", optimize=True
    )
    causes = sorted({doubt["cause"] for doubt in summary["doubts"]})
    return Run(
        seconds=round(seconds, 1), processor=processor(), trust=summary["trust"], causes=causes
    )


def description(deck: Path) -> str:
    """The deck's opening comment, with options and file names set as code."""
    comment = deck.read_text("utf-8").split("\n\n")[0]
    text = " ".join(re.sub(r"^#", "", comment, flags=re.M).split())
    text = re.sub(r"docs/([\w-]+\.md)", r"[\1](\1)", text)
    option = r"""--set (?:'[^']*'|[\w.]+=(?:"[^"]*"|\w+))"""
    name = r"\b\w+\.(?:png|csv|json|toml)\b|\b[a-z]\w+_\w\w+\b|\bx_um\b"
    return re.sub(f"{option}|{name}", r"`\g<0>`", text)


def section(deck: Path, result: Run) -> str:
    title = TITLES.get(deck.stem, deck.stem.replace("_", " ").capitalize())
    causes = ", ".join(f"`{cause}`" for cause in result["causes"])
    facts = f"**{result['seconds']:.2g} s** " if result["seconds"] < 10 else ""
    facts = facts or f"**{result['seconds']:.0f} s** "
    facts += f"of CPU time. Verdict: {result['trust']}" + (f" ({causes})." if causes else ".")
    if options(deck):
        facts += f" This run was shortened with `{shlex.join(options(deck))}`."
    path = deck.relative_to(ROOT).as_posix()
    paragraphs = [
        f"## {title}",
        textwrap.fill(description(deck), 110, break_on_hyphens=False),
        f"![The overview of {deck.name}](figures/gallery/{deck.stem}.png)",
        facts,
        f"[{path}](../{path})",
    ]
    return "\n" + "\n\n".join(paragraphs) + "\n"


def main(names: list[str]) -> None:
    found = {deck.stem: deck for deck in sorted(ROOT.glob("inputs/examples/*.toml"))}
    decks = {name: found[name] for name in [*TITLES, *found] if name in found}
    if unknown := set(names) - set(decks):
        sys.exit(f"no example {', '.join(sorted(unknown))}; there are {', '.join(decks)}")
    PICTURES.mkdir(parents=True, exist_ok=True)
    earlier = json.loads(RECORD.read_text("utf-8")) if names and RECORD.exists() else {}
    runs: dict[str, Run] = {}
    for name, deck in decks.items():
        runs[name] = earlier[name] if name in earlier and name not in names else run(deck)
        print(f"{name}: {runs[name]['seconds']} s", flush=True)
    RECORD.write_text(json.dumps(runs, indent=1) + "\n", "utf-8")
    processors = ", ".join(sorted({result["processor"] for result in runs.values()}))
    sections = [section(decks[name], result) for name, result in runs.items()]
    page = INTRODUCTION.format(processors=processors) + "".join(sections)
    (ROOT / "docs/gallery.md").write_text(page, "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
