"""Ways to run one deck that must all give the same results."""

from aqwake_testing import Overrides, Result, Runner

WAYS = ["threads", "split", "ranks", "resumed"]


def run_otherwise(run: Runner, deck: str, case: Overrides, way: str) -> Result:
    if way == "threads":
        return run(deck, case, "--threads", "3", env={"OMP_WAIT_POLICY": "passive"})
    if way == "split":
        return run(deck, case, env={"AQWAKE_LAUNCH_SHAPE": "split"})
    if way == "ranks":
        return run(deck, case, ranks=3)
    run(deck, case, "--stop-after", "5", output="resumed", status=4)
    result = run(deck, case, "--resume", output="resumed")
    assert result.summary["first_step"] > 0
    return result
