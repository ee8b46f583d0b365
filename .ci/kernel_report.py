"""Lists the registers, occupancy and spills that nvcc gave the hot kernels, and checks them.

It reads the reports that cmake/device-launcher.sh keeps beside the object files.
"""

import argparse
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

# Of a multiprocessor of the A100 or the H100, which hands out registers eight at a time.
REGISTERS, THREADS, GRANULE = 65536, 2048, 8
LEAST_OCCUPANCY, LEAST_IN_PUSH = 25, 50
# Launch bounds enforce an occupancy at any price, so the price is bounded too.
MOST_SPILLED, MOST_IN_PUSH = 2048, 768
ENTRY = re.compile(
    r"Function properties for [^\n]*?solver::Hot<(?P<name>[^\n]*?)>, Kokkos::TeamPolicy"
    r"<Kokkos::Cuda, Kokkos::LaunchBounds<(?P<threads>\d+)u[^\n]*\n"
    r"[^\n]*?(?P<spilled>\d+) bytes spill stores[^\n]*\n"
    r"[^\n]*Used (?P<registers>\d+) registers"
)


@dataclass
class Kernel:
    threads: int
    registers: int
    spilled: int

    @property
    def occupancy(self) -> float:
        """In percent, as far as registers limit it."""
        of_team = self.threads * GRANULE * -(-self.registers // GRANULE)
        return 100 * min(REGISTERS // of_team * self.threads / THREADS, 1)


def family(name: str) -> str:
    """Without namespaces, and without the arguments that choose a model."""
    plain = re.sub(r"\w+::", "", name.replace("volume_teams::Push", "3D Push"))
    if plain.startswith("OnLayer<Stage<"):
        return "3D " + re.findall(r"(\w+)::Volume", name)[0]
    return re.split("[<>]", plain.replace("OnLayer<", "3D "))[0]


def kernels_of(build: Path) -> dict[str, list[Kernel]]:
    mangled = "".join(path.read_text() for path in sorted(build.rglob("*.ptxas")))
    text = subprocess.run("c++filt", input=mangled, capture_output=True, text=True).stdout
    found = defaultdict(list)
    for entry in ENTRY.finditer(text):
        numbers = (int(entry[key]) for key in ("threads", "registers", "spilled"))
        found[family(entry["name"])].append(Kernel(*numbers))
    return found


def span(values: list[float]) -> str:
    return " to ".join(f"{value:.0f}" for value in sorted({min(values), max(values)}))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder of a CUDA build")
    families = kernels_of(parser.parse_args().build)
    faults = [] if families else ["no kernel was found"]
    print("| kernel | registers | occupancy, % | bytes spilled |\n|---|---|---|---|")
    for name, kernels in sorted(families.items()):
        columns = zip(*((k.registers, k.occupancy, k.spilled) for k in kernels))
        print(f"| {name} | {' | '.join(span(list(column)) for column in columns)} |")
        is_push = name.endswith("PushJets")
        least = LEAST_IN_PUSH if is_push else LEAST_OCCUPANCY
        most = MOST_IN_PUSH if is_push else MOST_SPILLED
        if max(kernel.spilled for kernel in kernels) > most:
            faults.append(f"{name} spills more than {most} bytes")
        if min(kernel.occupancy for kernel in kernels) < least:
            faults.append(f"{name} has an occupancy below {least}%")
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
