"""How bench.py talks to the scripts here, which run in the other codes' own environment.

Each is called as SCRIPT REQUEST_JSON ANSWER_FILE, since the codes print freely.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

Request = dict[str, Any]
Answer = dict[str, Any]


def serve(name: str, package: str, prepare: Callable[[Request], Callable[[], Answer]]) -> None:
    """prepare warms the code up and returns an attempt, whose answer holds its seconds."""
    request = json.loads(sys.argv[1])
    attempt = prepare(request)
    deadline = time.perf_counter() + request["patience"]
    answers = [attempt()]
    while len(answers) < request["repeats"] and time.perf_counter() < deadline:
        answers.append(attempt())
    best = min(answers, key=lambda answer: answer["seconds"])
    best |= {"code": f"{name} {version(package)}", "attempts": len(answers)}
    Path(sys.argv[2]).write_text(json.dumps(best))
