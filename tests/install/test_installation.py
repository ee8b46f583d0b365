"""The installed tree and the CPack archive work from anywhere, without the build folder."""

from pathlib import Path

import numpy as np
import pytest
from aqwake_testing import ROOT, SMALL_DECK, assert_same_tables
from build_tree import BUILD, cached, compiler_flags, succeed

RAMP = "inputs/paper/density_ramp.toml"
SHORT = {"propagation.end": "20 um", "output.at": None, "grid.dx": "0.4 um", "grid.dxi": "0.4 um"}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    succeed(cached("CMAKE_COMMAND"), "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    packages, folder = tmp_path_factory.mktemp("packages"), tmp_path_factory.mktemp("unpacked")
    config = BUILD / "CPackConfig.cmake"
    succeed(cached("CMAKE_CPACK_COMMAND"), "--config", config, "-G", "TGZ", "-B", packages)
    (archive,) = packages.glob("*.tar.gz")
    succeed("tar", "xf", archive, "--strip-components=1", cwd=folder)
    return folder


@pytest.fixture(params=["installed", "unpacked"])
def tree(request):
    return request.getfixturevalue(request.param)


def test_outside_project_gets_the_programs_numbers(installed, run, tmp_path):
    cmake, build = cached("CMAKE_COMMAND"), tmp_path / "build"
    options = {
        "CMAKE_PREFIX_PATH": installed,
        "CMAKE_MAKE_PROGRAM": cached("CMAKE_MAKE_PROGRAM"),
        "CMAKE_CXX_COMPILER": cached("CMAKE_CXX_COMPILER"),
        "CMAKE_CXX_FLAGS": " ".join(compiler_flags()),
    }
    defined = [f"-D{name}={value}" for name, value in options.items()]
    source = ROOT / "tests/install/outside"
    succeed(cmake, "-S", source, "-B", build, "-G", cached("CMAKE_GENERATOR"), *defined)
    succeed(cmake, "--build", build)
    assert str(installed) in succeed("ldd", build / "my_scan")

    expected = run(SMALL_DECK, {"plasma.density": "1e17 cm^-3"}).table("steps")["ez_min_GVm"]
    printed = succeed(build / "my_scan", cwd=tmp_path)
    assert expected.max() < 0
    np.testing.assert_allclose(np.array(printed.split(), float) / 1e9, expected, rtol=1e-9)


def test_its_ramp_gives_the_built_programs_results_without_fonts(tree, run, tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    no_fonts = {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    built = run(ROOT / RAMP, SHORT)
    program = str(tree / "bin/aqwake")
    moved = run(tree / "share/aqwake" / RAMP, SHORT, executable=program, env=no_fonts, cwd=tmp_path)
    assert_same_tables(built, moved)
    pictures = [(result.folder / "overview.png").read_bytes() for result in (built, moved)]
    assert pictures[0] == pictures[1]


def test_its_volume_gives_the_built_programs_results(tree, run, tmp_path):
    deck, short = "inputs/examples/hosing_3d.toml", {"propagation.end": "1 mm"}
    program = str(tree / "bin/aqwake")
    moved = run(tree / "share/aqwake" / deck, short, executable=program, cwd=tmp_path)
    assert_same_tables(run(ROOT / deck, short), moved)


def test_nothing_leads_back_to_the_checkout_or_the_build(tree):
    libraries = list(tree.glob("lib*/**/libaqwake.so"))
    package = list(tree.glob("lib*/**/cmake/aqwake/*.cmake"))
    assert libraries and package
    texts = [succeed("readelf", "-d", path) for path in [tree / "bin/aqwake", *libraries]]
    for text in texts + [path.read_text() for path in package]:
        assert f"{ROOT}/" not in text and f"{BUILD}/" not in text


def test_licences_are_shipped(tree):
    documents = tree / "share/doc/aqwake"
    assert (documents / "LICENSE").read_bytes() == (ROOT / "LICENSE").read_bytes()
    notice = cached("AQWAKE_FONT_LICENSE")
    if notice.endswith("NOTFOUND") and not Path("/etc/debian_version").exists():
        pytest.skip("this system keeps the font's licence elsewhere; set AQWAKE_FONT_LICENSE")
    assert (documents / "LICENSE.font").read_bytes() == Path(notice).read_bytes()
