"""First inputs and dictionaries for the fuzzers, from the project's decks, data and sources."""

import io
import re
from pathlib import Path

import beam_seeds
import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
HDF5_FILES = [DATA / "beam_waket.h5", DATA / "laser_lasy.h5"]

EDGES = b"0 -1 nan inf 1e308 -1e308 1e-320 2147483648 9223372036854775807".split()

HIPACE_ATTRIBUTES = """\
attr HiPACE++_use_reference_unitSI i4 scalar 1
attr HiPACE++_Plasma_Density f8 scalar 1e24
"""


def found(pattern, *globs):
    paths = sorted(path for glob in globs for path in ROOT.glob(glob))
    texts = (path.read_text(encoding="utf-8") for path in paths)
    return [match.encode() for text in texts for match in re.findall(pattern, text, re.S)]


def keys():
    """Every key of the reference, with the names that the paper's decks give a beam and a laser."""
    table = b""
    for name in found(r"\n(?:## |\| )`([\w.\[\]]+)`", "docs/keys.md"):
        if name.startswith(b"["):
            table = name.strip(b"[]").replace(b"beam.NAME", b"beam.driver") + b"."
        else:
            yield table.replace(b"NAME", b"pulse") + name


def uncommented(path):
    return re.sub(rb"#.*", b"", (ROOT / path).read_bytes())


def decks():
    overrides = [
        b"\fgrid.dx=0.2 um\foutput.at=[20 um, 30 um]\fbeam.driver.rigid=",
        b"\fplasma.density=\fplasma.density_formula=s < 20 mm ? 1e17 cm^-3 * tanh(s / 2 mm)^2 : 0",
        b"\fplasma.density=\fplasma.density_file=profile.csv",
    ]
    ramp, laser = (uncommented(f"inputs/paper/{n}.toml") for n in ("density_ramp", "laser_wake"))
    return [
        *map(uncommented, sorted(ROOT.glob("inputs/**/*.toml"))),
        *(
            (laser if key.startswith(b"laser") else ramp) + b"\f" + key + b"=" + edge
            for key in keys()
            for edge in EDGES
        ),
        *(ramp + override for override in overrides),
        *found(r"```toml\n(.*?)```", "docs/*.md"),
        *found(r'R"\((.*?)\)"', "tests/unit/input/deck.cpp", "tests/unit/setup/*.cpp"),
    ]


def tables():
    heads = [b"".join(p.read_bytes().splitlines(True)[:12]) for p in sorted(DATA.glob("*.csv"))]
    profile = "# measured\ns (µm),density_cm3\n0,0\n50.5,1.75e17\n220,2.5e17\n"
    german = profile.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    quoted = 'Title\n"xi_um"\t"current_kA"\n"-10"\t"1.5"\n"-20"\t"0"\n'
    rings = "s_mm,r_um,density_cm3\n0,0,1e17\n0,100,2e17\n5,0,1.2e17\n5,100,2.4e17\n"
    box = "z_um x_um y_um n_cm3\n" + "".join(
        f"{k // 4} {k // 2 % 2} {k % 2} 1e17\n" for k in range(8)
    )
    heads += [rings.encode(), box.encode()]
    encodings = ("utf-8-sig", "utf-16", "cp1252")
    return heads + [text.encode(code) for text in (profile, german, quoted) for code in encodings]


def field_formulas():
    return [
        b"500 T/m * x * (s < 2 mm ? tanh(s / 0.5 mm)^2 : 1)",
        b"-2 GV/m * sin(kp * xi) + 1e-15 * n0 * r**2",
        b"min(x, y, 3 um) / avg(s, 1, 2) - sum(x, -y^2^-1, +pi) * atan2(y, x)",
        b"(x >= 0 && y != 0 || r == 1e17 cm^-3) * erf(floor(log10(abs(s)))) - 3 mT",
    ]


def with_each_number_at_the_edges(text):
    for number in re.finditer(rb"(?<=[ =\n])-?\d[\d.e+-]*", text):
        yield from (text[: number.start()] + edge + text[number.end() :] for edge in EDGES)


def lcode_cfgs():
    cfgs = found(r'R"\((.*?)\)"', "tests/unit/input/lcode.cpp")
    return [*cfgs, *with_each_number_at_the_edges(cfgs[0])]


def lcode_beams():
    particles = np.array([[-1, 0.5, 2e3, 0.1, 0.2, -1, -1e-3, 1], [-2, 0, 1e3, 0, 0, 1, 1e-3, 2]])
    end = np.array([[-100000, 0, 0, 0, 0, 1, 0, 0]])
    return [np.vstack([particles[:count], end]).tobytes() for count in (1, 2)]


def shrunk(path):
    """The file with at most three values along each axis."""
    image = io.BytesIO()
    with h5py.File(path) as whole, h5py.File(image, "w") as small:

        def copy(name, item):
            if isinstance(item, h5py.Dataset):
                small[name] = item[tuple(slice(n // 2, n // 2 + 3) for n in item.shape)]
            else:
                small.require_group(name)
            small[name].attrs.update(item.attrs)

        copy("/", whole)
        whole.visititems(copy)
    return image.getvalue()


def array_words(values):
    values = np.asarray(values)
    shape = "x".join(map(str, values.shape)) or "scalar"
    kind = {"f": "f8", "c": "c16", "i": "i8", "u": "u8", "b": "i4"}.get(values.dtype.kind, "text")
    if kind == "text":
        words = [word.decode() if isinstance(word, bytes) else str(word) for word in values.flat]
    else:
        numbers = values.ravel().astype(complex).view(float) if kind == "c16" else values.ravel()
        words = [f"{float(number):.4g}" for number in numbers[:8]]
    return " ".join([kind, shape, *words])


def script(image):
    """The file in the language of hdf5_script.hpp, less the attributes that no reader names."""
    known = set(dictionary("openpmd_tree"))
    lines = []

    def describe(name, item):
        is_data = isinstance(item, h5py.Dataset)
        lines.append(f"data {name} {array_words(item[()])}" if is_data else f"group {name}")
        for key, value in item.attrs.items():
            if key.encode() in known:
                lines.append(f"attr {key} {array_words(value)}")

    with h5py.File(io.BytesIO(image)) as file:
        describe("/", file)
        file.visititems(describe)
    return "\n".join(lines) + "\n"


def scripts():
    beam, laser = (script(shrunk(path)) for path in HDF5_FILES)
    hipace = re.sub(r"(group \S+/particles/\w+\n)", lambda m: m[1] + HIPACE_ATTRIBUTES, beam)
    weighted = re.sub(r"(macroWeighted \S+ scalar) 0", r"\1 1", beam)
    cartesian = re.sub(r"(gridSpacing|gridGlobalOffset) f8 2", r"\1 f8 3", laser)
    cartesian = cartesian.replace("text 2 t r", "text 3 t y x").replace("c16 1x", "c16 2x")
    densities = [
        re.sub(r"(unitDimension \S+ 7) .*", r"\1 -3 0 0 0 0 0 0", text.replace("c16", "f8"))
        .replace("text 2 t r", "text 2 z r")
        .replace("text 3 t y x", "text 3 z y x")
        for text in (laser, cartesian)
    ]
    trackers = map(script, beam_seeds.openpmd_files())
    return [
        text.encode() for text in (beam, hipace, weighted, laser, cartesian, *densities, *trackers)
    ]


SEEDS = {
    "deck": decks,
    "table": tables,
    "field_formula": field_formulas,
    "lcode_cfg": lcode_cfgs,
    "lcode_beam": lcode_beams,
    "openpmd_bytes": lambda: [*map(shrunk, HDF5_FILES), *beam_seeds.openpmd_files()],
    "openpmd_tree": scripts,
    "sdds": beam_seeds.sdds_files,
    "astra": beam_seeds.astra_files,
    "gpt": beam_seeds.gpt_files,
    "npz": beam_seeds.npz_files,
}

SOURCES = {
    "deck": [
        "src/input/schema/schema*.cpp",
        "src/physics/*/input.cpp",
        "src/input/text/units.cpp",
        "src/input/text/formula.cpp",
    ],
    "table": ["src/input/text/units.cpp", "src/input/tables/*.cpp"],
    "field_formula": ["src/input/text/formula.cpp", "src/input/text/postfix.cpp"],
    "lcode_cfg": ["src/input/lcode/*.cpp"],
    "openpmd_tree": ["src/*/import/*.cpp", "src/exchange/import/codes/*.cpp"],
    "sdds": ["src/exchange/import/containers/sdds*.cpp", "src/exchange/import/codes/elegant.cpp"],
    "gpt": ["src/exchange/import/codes/gpt.cpp"],
    "npz": ["src/exchange/import/containers/npz.cpp", "src/exchange/import/codes/[lo]*.cpp"],
}


def dictionary(fuzzer):
    """The one-word string literals of the fuzzer's reader, and numbers at the edges."""
    return sorted({*found(r'"([\w+/^%-]{1,40})"', *SOURCES.get(fuzzer, [])), *EDGES})
