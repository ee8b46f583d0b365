"""Stores what a program makes of the decks in decks/, for later versions to be tested against.

Usage: store.py PROGRAM ARCHIVE.tar.xz
"""

import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import h5py
import numpy as np

DECKS = Path(__file__).parent / "decks"
STOP_AFTER = 5
# Stands for the folder that holds the decks, wherever a stored file names an input.
PLACEHOLDER = "/stored"


def run(program: str, work: Path, name: str, folder: str, *flags: str, status: int = 0) -> None:
    command = [program, "run", f"{name}.toml", "-o", f"{name}/{folder}", "-q", "--threads", "1"]
    found = subprocess.run([*command, *flags], cwd=work, capture_output=True, check=False)
    if found.returncode != status:
        sys.exit(f"{name}: exit status {found.returncode}\n{found.stderr.decode()}")


def write_inputs(program: str, work: Path) -> None:
    inputs = work / "inputs"
    inputs.mkdir()
    (inputs / "density.csv").write_text("s_um,density_cm3\n0,1.5e17\n70,1.7e17\n300,2e17\n")

    run(program, work, "cylindrical", "source")
    shutil.copy(min((work / "cylindrical/source/openpmd").iterdir()), inputs / "beams.h5")
    shutil.rmtree(work / "cylindrical")

    # LCODE's records: xi, r, p_z, p_r, angular momentum, q/m, charge and id, then an end marker.
    count = 200
    xi, x, y, pz, pr, spin = np.random.default_rng(1).normal(size=(6, count))
    r, one = 0.2 * np.hypot(x, y), np.ones(count)
    columns = [0.2 * xi - 7, r, 200 + pz, 0.3 * pr, 0.3 * r * spin, -one, -1e-4 * one, one.cumsum()]
    np.vstack([np.transpose(columns), [-100000, 0, 0, 0, 0, 1, 0, 0]]).tofile(
        inputs / "beamfile.bin"
    )


def replace_deck(checkpoint: Path, text: str) -> None:
    """Copies the rest to a new file, since a deleted dataset's bytes would stay in the old one."""
    copy = checkpoint.with_suffix(".new")
    with h5py.File(checkpoint) as old, h5py.File(copy, "w", libver=("v110", "v110")) as new:
        new.attrs.update(old.attrs)
        for name in sorted(old.keys() - {"deck"}):
            old.copy(name, new)
        new["deck"] = np.frombuffer(text.encode(), np.uint8)
    copy.replace(checkpoint)


def replace_path(work: Path, old: str, new: str) -> None:
    """Changes the inputs' folder in every echoed deck under `work`, the checkpoints' included."""
    for path in work.rglob("input.toml"):
        text = path.read_text(encoding="utf-8")
        if f'"{old}/' not in text:
            continue
        text = text.replace(f'"{old}/', f'"{new}/')
        path.write_text(text, encoding="utf-8")
        checkpoint = path.parent / "checkpoint" / "state.h5"
        if checkpoint.exists():
            replace_deck(checkpoint, text)


def pack(work: Path, archive: Path) -> None:
    """Files of one name go side by side, which compresses best. Owners and times are left out."""
    files = sorted((path for path in work.rglob("*") if path.is_file()), key=lambda p: (p.name, p))
    with tarfile.open(archive, "w:xz", preset=9) as tar:
        for path in files:
            content = path.read_bytes()
            if str(work).encode() in content:
                sys.exit(f"{path} names the scratch folder")
            entry = tarfile.TarInfo(str(path.relative_to(work)))
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))


def store(program: str, archive: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch).resolve()
        shutil.copytree(DECKS, work, dirs_exist_ok=True)
        write_inputs(program, work)
        for deck in sorted(DECKS.glob("*.toml")):
            run(program, work, deck.stem, "done")
            run(program, work, deck.stem, "stopped", "--stop-after", str(STOP_AFTER), status=4)
        replace_path(work, str(work), PLACEHOLDER)
        pack(work, archive)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    store(str(Path(sys.argv[1]).absolute()), Path(sys.argv[2]))
