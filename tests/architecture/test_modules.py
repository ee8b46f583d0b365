"""The core names no physics module, and each module's parts lie in its own two folders."""

import re

import pytest
from aqwake_testing import ROOT

MODULES = sorted(path.name for path in (ROOT / "src/physics").iterdir() if path.is_dir())
CORE = [
    path
    for folder in ("src", "kernels", "include")
    for path in (ROOT / folder).rglob("*pp")
    if "physics" not in path.relative_to(ROOT).parts[:2]
]
# LASY's files hold an array of that name.
FORMATS = dict.fromkeys(["laser_file.cpp", "laser_file.hpp", "laser_writer.cpp"], "envelope")
# Beam files have a record of that name.
FORMATS |= {path.name: "spin" for path in (ROOT / "src/exchange").rglob("*pp")}
FORMATS["file_beam.cpp"] = "spin"


def code_of(path):
    """Without comments and text, where released columns and other codes' keys have their names."""
    return re.sub(r'\'.\'|"(?:\\.|[^"\\])*"|//.*', "", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("module", MODULES)
def test_no_name_in_the_core_is_that_of_a_module(module):
    stems = {"trapping": "trapp", "ionisation": "ionis", "radiation": "radiat", "spin": "spin(?!n)"}
    stem = stems.get(module, module)
    pattern = re.compile(stem.replace("_", "_?"), re.I)
    naming = [p.name for p in CORE if FORMATS.get(p.name) != module and pattern.search(code_of(p))]
    assert len(CORE) > 100 and naming == []


def test_the_core_includes_only_the_lists_of_modules():
    included = {
        name
        for path in CORE
        for name in re.findall(r'#include "(.*physics/.*)"', path.read_text("utf-8"))
    }
    assert included == {"kernels/physics/modules.hpp", "kernels/physics/volume_modules.hpp"}
