"""Runs the emulated GPU's program, and reads what it counts."""

import re
from dataclasses import dataclass

from aqwake_testing import other_build


def on_emulated(env=None, **settings):
    """Options for `aqwake` and `run`. The settings are the emulated GPU's, as in memory=1e6."""
    own = {f"EMULATED_GPU_{name.upper()}": str(value) for name, value in settings.items()}
    return {"executable": other_build("emulated"), "env": own | (env or {})}


@dataclass
class Counts:
    """Of a whole process. In a round, all lanes under way go through a block."""

    rounds: int
    launches: int
    most_launches: int  # in one round
    copies_in_rounds: int
    fences_in_rounds: int
    copies: int  # and fills
    bytes_used: int
    functor_bytes: dict[str, int]  # by label


def counts_of(stderr):
    rounds = re.search(
        r"aqwake::round +(\d+) times, with (\d+) launches \(at most (\d+) at a time\), "
        r"(\d+) copies or fills and (\d+) fences",
        stderr,
    )
    copies = re.findall(r"^(?:upload|download|copy|fill) +(\d+) calls", stderr, re.M)
    functors = re.findall(r"(\S+) +\d+ launches of (\d+) bytes", stderr)
    return Counts(
        *map(int, rounds.groups()),
        sum(map(int, copies)),
        int(re.search(r"used at most (\d+)", stderr)[1]),
        {label: int(size) for label, size in functors},
    )
