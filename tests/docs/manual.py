"""The manual's pages, and the code in them."""

import re
import textwrap
from dataclasses import dataclass

from aqwake_testing import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]

# test_tutorials.py runs the blocks of the tutorials, in full. tests/python and tests/exchange run
# those that need the Python package, or other codes.
RUN_ELSEWHERE = re.compile(r"(tutorial.*|python|scans|adapters)\.md")

FENCE = re.compile(
    r"^ *(?P<mark>`{3,}|~{3,}) *(?P<kind>\w*).*\n(?P<code>(?:.*\n)*?) *(?P=mark) *$", re.M
)


@dataclass
class Block:
    page: str
    line: int
    language: str
    code: str

    @property
    def file_name(self):
        """A block whose first line is a comment such as `# stage.toml` is to be saved as that."""
        match = re.match(r"(?:#|//) ([\w-]+\.\w+)\n", self.code)
        return match and match[1]


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"^ *(```|~~~)", FENCE.sub("", text), re.M), f"{page} leaves a fence open"
    return [
        Block(page.name, text.count("\n", 0, m.start()) + 1, m["kind"], textwrap.dedent(m["code"]))
        for m in FENCE.finditer(text)
    ]


def commands_in_prose(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    spans = (" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose))
    return sorted({span for span in spans if re.match(r"(aqwake|make) ", span)})
