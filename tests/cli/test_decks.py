"""Every deck that the project ships or prints passes `check` and runs, shortened."""

import re

import numpy as np
import pytest
from aqwake_testing import ROOT


def printed_decks():
    """A block of TOML without a [propagation] table is an excerpt."""
    for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]:
        blocks = re.findall(r"^```toml\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
        for number, text in enumerate(blocks, 1):
            if "[propagation]" in text:
                # Its files are named as from the top of the checkout.
                text = re.sub(r'^((?:\w+_)?file\s*=\s*")(?!/)', rf"\g<1>{ROOT}/", text, flags=re.M)
                yield pytest.param(text, id=f"{page.name}-{number}")


SHIPPED = [
    pytest.param(path, id=str(path.relative_to(ROOT)))
    for path in sorted(ROOT.glob("inputs/**/*.toml"))
]


@pytest.mark.parametrize("deck", [*SHIPPED, *printed_decks()])
def test_deck_passes_check_and_runs(run, deck):
    run.check(deck)
    result = run(deck, {"output.fields": []}, "--stop-after", "2", status=None)
    assert result.status in (0, 4), result.stderr
    assert all(np.isfinite(column).all() for column in result.table("steps").values())
