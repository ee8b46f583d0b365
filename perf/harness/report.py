"""Tables for the terminal, and the same figures as JSON."""

import json
import math
import textwrap
from dataclasses import asdict, dataclass
from pathlib import Path

Value = str | float | bool | None
Row = dict[str, Value]


@dataclass
class Table:
    title: str
    rows: list[Row]
    note: str = ""
    passed: bool = True

    def __post_init__(self) -> None:
        # JSON has no NaN.
        for row in self.rows:
            for name, value in row.items():
                if isinstance(value, float) and not math.isfinite(value):
                    row[name] = None

    def __str__(self) -> str:
        names = list(dict.fromkeys(name for row in self.rows for name in row))
        lines = [names] + [[show(row.get(name)) for name in names] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*lines)]
        body = [
            "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
            for line in lines
        ]
        return "\n  ".join([self.title, *body, *textwrap.wrap(self.note, 98)])


def show(value: Value) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return str(value)


class Report:
    """Saved after each section, so that an interrupted run keeps its figures."""

    def __init__(self, path: Path, conditions: Row) -> None:
        self.path, self.conditions = path, conditions
        self.sections: dict[str, object] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()  # a path that cannot be written should fail before the first long run
        print("\n".join(f"{name}: {show(value)}" for name, value in conditions.items()), flush=True)

    def add(self, section: str, status: str, tables: list[Table], reason: str = "") -> None:
        for table in tables:
            print(f"\n[{section}] {table}", flush=True)
        if status != "done":
            print(f"\n[{section}] {status}{': ' if reason else ''}{reason}", flush=True)
        self.sections[section] = {
            "status": status,
            "reason": reason,
            "tables": [asdict(table) for table in tables],
        }
        content = {**self.conditions, "sections": self.sections}
        self.path.write_text(json.dumps(content, indent=2) + "\n")
