"""Holds the program's verdicts on random decks against an independent judgement.

It fails if a deck is unsound and trusted, or if more than 1 in 15 of the sound ones is doubted.
"""

import argparse
import json
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from random_decks import make_deck, make_volume_deck
from soundness import judge


@dataclass
class Outcome:
    name: str
    tags: str
    faults: list[str]
    trust: str
    causes: list[str]

    def __str__(self):
        judged = "unsound: " + "; ".join(self.faults) if self.faults else "sound"
        return (
            f"{self.name} ({self.tags}) is {judged}. Trust: {' '.join([self.trust, *self.causes])}"
        )


def try_deck(seed, index, parent, volume=False):
    text, facts = (make_volume_deck if volume else make_deck)(seed, index)
    name = f"{seed}/{'3d' * volume}{index}"
    folder = parent / name.replace("/", "_")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "deck.toml").write_text(text)
    base, checks = judge(folder / "deck.toml", facts, folder, index)
    faults = [
        f"{name} {value:.3g} > {limit}"
        for name, (value, limit) in checks.items()
        if not value <= limit
    ]
    path = base.folder / "summary.json"
    summary = json.loads(path.read_text()) if path.exists() else {"trust": "failed", "doubts": []}
    causes = [doubt["cause"] for doubt in summary["doubts"]]
    return Outcome(name, facts["tags"], faults, summary["trust"], causes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=[1, 2, 3], help="(1 2 3)")
    parser.add_argument("--count", type=int, default=60, help="decks of each seed (60)")
    parser.add_argument("--count-3d", type=int, default=4, help="further decks in 3D (4)")
    parser.add_argument(
        "--jobs", type=int, default=os.cpu_count(), help="decks at once (all cores)"
    )
    parser.add_argument("--keep", type=Path, help="a folder that keeps the decks and their tables")
    options = parser.parse_args()
    counts = {True: options.count_3d, False: options.count}
    decks = [
        (seed, index, volume)
        for volume, count in counts.items()
        for seed in options.seeds
        for index in range(count)
    ]
    outcomes = []
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        parent = options.keep or Path(scratch)
        for outcome in pool.map(lambda deck: try_deck(*deck[:2], parent, deck[2]), decks):
            print(outcome, flush=True)
            outcomes.append(outcome)
    sound = [each for each in outcomes if not each.faults]
    silent = [each.name for each in outcomes if each.faults and each.trust == "ok"]
    doubted = [each.name for each in sound if each.trust != "ok"]
    print(f"{len(sound)} of {len(outcomes)} are sound.")
    print(f"Unsound and trusted: {len(silent)}", *silent)
    print(f"Sound and doubted: {len(doubted)}", *doubted)
    return 1 if silent or 15 * len(doubted) > len(sound) else 0


if __name__ == "__main__":
    sys.exit(main())
