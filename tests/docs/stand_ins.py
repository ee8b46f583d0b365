"""What the manual's shell blocks find on their PATH. Usage: stand_ins.py PROGRAM ARGUMENT...

No other program is on that PATH, so a block that needs a new one fails until it is listed here.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

REAL = ["cat", "column", "cp", "diff", "grep", "head", "id", "ls", "mkdir", "nproc", "sort", "tail"]


def call(*command):
    return subprocess.call(command, env={**os.environ, "PATH": os.environ["AQWAKE_REAL_PATH"]})


def require(holds, complaint):
    if not holds:
        sys.exit(complaint)


def require_options(arguments):
    """Each -DAQWAKE_ option is one that the build has."""
    files = [ROOT / "CMakeLists.txt", *ROOT.glob("cmake/*.cmake"), ROOT / "tests/CMakeLists.txt"]
    known = " ".join(path.read_text(encoding="utf-8") for path in files)
    for name in re.findall(r"-D(AQWAKE_\w+)", " ".join(arguments)):
        require(re.search(rf"\({name}\s", known), f"the build has no option {name}")


def require_preset(name):
    require(f'"name": "{name}"' in (ROOT / "CMakePresets.json").read_text(), f"no preset {name}")


def require_files(arguments, pattern):
    for word in arguments:
        require(not re.fullmatch(pattern, word) or Path(word).exists(), f"no file {word}")


def aqwake(*arguments):
    """Runs, for three steps."""
    shorten = arguments[:1] in [("run",), ("converge",)] and "--stop-after" not in arguments
    status = call(os.environ["AQWAKE"], *arguments, *["--stop-after", "3"] * shorten)
    return 0 if shorten and status == 4 else status


def mpirun(option, count, program, *arguments):
    """Runs, on two ranks; on one in a build without MPI."""
    require(option in ("-n", "-np") and count.isdigit(), "expected mpirun -n COUNT")
    launcher = os.environ.get("AQWAKE_MPIEXEC")
    launch = [launcher, "-n", "2"] if launcher else []
    return call(*launch, sys.executable, "-IS", __file__, Path(program).name, *arguments)


def python(script, *arguments):
    """Runs the reader's own scripts. The checkout's take minutes, so they are only compiled, and
    their options looked up."""
    if script == "-m":
        require(arguments[0] in ("pip", "venv"), f"no stand-in for python -m {arguments[0]}")
        return (pip if arguments[0] == "pip" else venv)(*arguments[1:])
    if ROOT not in Path(script).resolve().parents:
        return call(os.environ["AQWAKE_TEST_PYTHON"], script, *arguments)
    source = Path(script).read_text(encoding="utf-8")
    compile(source, script, "exec")
    for option in re.findall(r"(?<!\S)--[\w-]+", " ".join(arguments)):
        require(f'"{option}"' in source, f"{script} has no option {option}")


def make(*arguments):
    """Would build: the targets, variables, presets and options must exist."""
    makefile = (ROOT / "Makefile").read_text(encoding="utf-8")
    targets = " ".join(re.findall(r"^([a-z0-9 -]+):", makefile, re.M)).split()
    require_options(arguments)
    for word in arguments:
        name, is_variable, value = word.partition("=")
        known = f"$({name})" in makefile if is_variable else word in targets
        require(known or word.startswith("-j"), f"the Makefile has no {name}")
        if name == "PRESET":
            require_preset(value)


def cmake(*arguments):
    """Would build or test: the presets and options must exist."""
    require_options(arguments)
    if "--preset" in arguments:
        require_preset(arguments[arguments.index("--preset") + 1])


def docker(*arguments):
    """Needs a daemon: the Dockerfile must exist, and an image's command is run by the program."""
    require_files(arguments, r".*Dockerfile")
    if arguments[0] == "run":
        image = next(i for i, word in enumerate(arguments) if word.startswith("aqwake:"))
        require(Path(f"docker/{arguments[image][7:]}.Dockerfile").exists(), "no such image")
        return aqwake(*arguments[image + 1 :])


def script(*arguments):
    """Would start a batch job or the whole CI: the script must exist and parse."""
    return call("bash", "-n", next(word for word in arguments if not word.startswith("-")))


def pip(*arguments):
    """Would build or download: requirement files, and the checkout's package, must exist."""
    require_files(arguments, r".*\.txt")
    if any(re.fullmatch(r"\.(\[.*\])?", word) for word in arguments):
        require((ROOT / "pyproject.toml").exists(), "the checkout is no Python package")


def venv(folder):
    """Would take seconds: activating it changes nothing."""
    Path(folder, "bin").mkdir(parents=True, exist_ok=True)
    Path(folder, "bin/activate").touch()


def spack(command, *arguments):
    """Would build: the repository must exist, and its recipe must have the variants."""
    if command == "repo":
        require(Path(arguments[-1], "repo.yaml").exists(), f"no repository {arguments[-1]}")
        return
    (recipe,) = ROOT.glob(f"cmake/spack/**/{arguments[0]}/package.py")
    for variant in arguments[1:]:
        require(f'variant("{variant[1:]}"' in recipe.read_text("utf-8"), f"no variant {variant}")


def git(command, url, *folder):
    """Would download: the clone is the folder that already stands for the checkout."""
    require(command == "clone", f"no stand-in for git {command}")
    Path(*folder or [Path(url).stem]).symlink_to(".")


STAND_INS = {
    "aqwake": aqwake,
    "mpirun": mpirun,
    "mpiexec": mpirun,
    "python": python,
    "python3": python,
    "make": make,
    "cmake": cmake,
    "ctest": cmake,
    "docker": docker,
    "sbatch": script,
    "bash": script,
    "pip": pip,
    "spack": spack,
    "git": git,
}

if __name__ == "__main__":
    sys.exit(STAND_INS[sys.argv[1]](*sys.argv[2:]))
