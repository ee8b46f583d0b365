"""Writes the GPU kit: a folder that checks aqwake on a node that has nothing installed.

Usage: pack_kit.py GPU_PROGRAM CPU_PROGRAM FOLDER
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
C_LIBRARY = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|resolv|util))\.so")
DRIVER = re.compile(r"lib(cuda|nvidia.*|amdhip64|hsa.*|drm.*)\.so")


def model_decks():
    """A small deck for each kind of physics. New physics adds one to decks/."""
    released = (ROOT / "tests/release/decks").glob("*.toml")
    kept = [deck for deck in released if not deck.stem.startswith(("automatic", "files"))]
    return sorted([*kept, *(HERE / "decks").glob("*.toml")])


def libraries_of(program):
    listed = subprocess.run(["ldd", program], capture_output=True, text=True, check=True).stdout
    paths = map(Path, re.findall(r"(/.+) \(0x", listed))
    return [path for path in paths if not DRIVER.match(path.name)]


def pack(gpu, cpu, folder):
    if folder.exists():
        if not (folder / "check_gpu.py").exists():
            sys.exit(f"{folder}: exists and is not a kit; choose another folder")
        shutil.rmtree(folder)
    for part in ("bin", "lib/libc", "decks", "bench"):
        (folder / part).mkdir(parents=True)
    for name, program in (("gpu", gpu), ("cpu", cpu)):
        subprocess.run(["strip", "-o", folder / f"lib/aqwake-{name}", program], check=True)
        Path(shutil.copy(HERE / "kit/start.sh", folder / "bin" / name)).chmod(0o755)
        for library in libraries_of(program):
            shutil.copy(library, folder / ("lib/libc" if C_LIBRARY.match(library.name) else "lib"))
    shutil.make_archive(str(folder / "lib"), "gztar", folder, "lib")
    shutil.rmtree(folder / "lib")
    for deck in model_decks():
        shutil.copy(deck, folder / "decks")
    for deck in (
        "inputs/paper/density_ramp.toml",
        "perf/stage.toml",
        "inputs/examples/hosing_3d.toml",
        "tests/gpu/kit/square.toml",
    ):
        shutil.copy(ROOT / deck, folder / "bench")
    for file in (HERE / "kit/check_gpu.py", ROOT / "tests/differences.py"):
        shutil.copy(file, folder)
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    size = pack(*map(Path, sys.argv[1:]))
    print(f"Copy {sys.argv[3]} ({size / 1e6:.0f} MB) to the node, and run check_gpu.py there.")
