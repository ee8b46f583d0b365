"""Follows a page of the manual as its reader does, block by block, in a stand-in checkout."""

import os
import re
import shlex
import shutil
import sys

import numpy as np
import stand_ins
from aqwake_testing import DATA, ROOT, SMALL_DECK, Result, program
from build_tree import BUILD, cached, compiler_flags, succeed

# What an excerpt of a deck is given if it has no table that matches the pattern.
MISSING_TABLES = {
    r"\[propagation\]": "[propagation]\nend = 0\n",
    r"\[plasma\]": '[plasma]\ndensity = "1e17 cm^-3"\n',
    r"\[(beam|laser)\.": re.search(r"\[beam.driver\].*?\n\n", SMALL_DECK, re.S)[0],
}
LCODE_CFG = "window-width = 4; r-step = 0.1\nwindow-length = 8; xi-step = 0.1\n"


class Reader:
    def __init__(self, scratch):
        self.folder, programs = scratch / "checkout", scratch / "programs"
        programs.mkdir()
        (self.folder / "build").mkdir(parents=True)
        (self.folder / "build/bin").symlink_to(programs)
        for name in (".ci", "cmake", "docker", "docs", "inputs", "perf", "python", "tests"):
            (self.folder / name).symlink_to(ROOT / name)

        # Files of the reader's own, which pages name without showing them.
        for name in ("deck.toml", "stage.toml"):
            self.save(name, SMALL_DECK)
        self.save("lcode.cfg", LCODE_CFG)
        shutil.copy(DATA / "laser_lasy.h5", self.folder / "laser.h5")
        shutil.copy(DATA / "beam_waket.h5", self.folder / "beam.h5")

        for name in stand_ins.REAL:
            if path := shutil.which(name):
                (programs / name).symlink_to(path)
        for name in stand_ins.STAND_INS:
            command = shlex.join([sys.executable, "-IS", stand_ins.__file__, name])
            (programs / name).write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            (programs / name).chmod(0o755)
        self.environment = {
            "OMP_NUM_THREADS": "1",
            **os.environ,
            "AQWAKE": os.path.abspath(program()),
            "AQWAKE_TEST_PYTHON": sys.executable,
            "AQWAKE_REAL_PATH": os.environ["PATH"],
            "PYTHONPATH": str(BUILD / "python"),
            "MPLBACKEND": "Agg",
            "PATH": str(programs),
        }

    def save(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def run(self, *command):
        return succeed(*command, cwd=self.folder, env=self.environment)

    def shell(self, code):
        """A command that fails ends the block with its status, unless the next line reads it."""
        self.save("block.sh", re.sub(r"\n(\w+=\$\?)", r" && \1 || \1", code))
        return self.run(shutil.which("bash"), "-e", "-o", "pipefail", "block.sh")

    def python(self, code):
        self.save("block.py", code)
        self.run(sys.executable, "block.py")

    def deck(self, code):
        missing = [table for given, table in MISSING_TABLES.items() if not re.search(given, code)]
        self.save("block.toml", "\n".join([code, *missing]))
        self.shell(
            "aqwake run block.toml -o block --overwrite --stop-after 2 --set output.fields=[]"
            " --set output.overview=false || [ $? = 4 ]"
        )
        steps = Result(self.folder / "block").table("steps")
        assert all(np.isfinite(column).all() for column in steps.values())

    def cpp(self, code):
        self.save("block.cpp", code)
        options = ["-std=c++17", f"-I{ROOT}/include", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib"]
        command = [cached("CMAKE_CXX_COMPILER"), *options, *compiler_flags(), "block.cpp"]
        succeed(*command, "-laqwake", "-o", "block.out", cwd=self.folder)
        self.run(self.folder / "block.out")
