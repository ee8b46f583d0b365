"""Reads PICMI's objects so that no argument is dropped in silence."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NoReturn

from ..errors import InputError


def kind(item: Any) -> str:
    """Its class in the standard, without the prefix."""
    names = (base.__name__ for base in type(item).__mro__)
    return next((n for n in names if n.startswith("PICMI_")), type(item).__name__).removeprefix(
        "PICMI_"
    )


def refuse(item: Any, argument: str, reason: str) -> NoReturn:
    name = getattr(item, "name", None)
    what = kind(item) + (f" {name!r}" if name else "") + (f": {argument}" if argument else "")
    raise InputError(f"PICMI: {what}: {reason}")


def expect(item: Any, *kinds: str) -> str:
    if kind(item) not in kinds:
        refuse(item, "", f"aqwake cannot express it; it takes {', '.join(kinds)} here")
    return kind(item)


def listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def text(value: float, unit: str) -> str:
    return f"{float(value)!r} {unit}"


@dataclass
class Draft:
    """The deck so far. At t = 0 the window's front is at z = `front`, where s starts."""

    geometry: str = ""
    front: float = 0
    half_widths: tuple[float, ...] = ()
    keys: dict[str, Any] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)

    def take(self, item: Any, used: str, numerical: str = "") -> None:
        """Of the arguments that are given, notes the `numerical` and refuses all but the `used`."""
        for name, declared in type(item).model_fields.items():
            value = getattr(item, name)
            if name in used.split() or value == declared.get_default(call_default_factory=True):
                continue
            if name in numerical.split():
                self.ignored.append(f"{kind(item)}.{name}")
            elif declared.default is True or value not in (0, None):  # such as phi2 = 0
                refuse(item, name, "aqwake cannot express it; leave it out")

    def table(self, group: str, name: str, keys: dict[str, Any]) -> None:
        """Adds [group.NAME], with a name that a deck takes and that no other table has."""
        stem = "".join(c if c.isascii() and c.isalnum() else "_" for c in name.replace("+", "p"))
        name, number = stem, 1
        while f"{group}.{name}" in self.keys:
            number += 1
            name = f"{stem}_{number}"
        self.keys[f"{group}.{name}"] = keys
