"""Decks from files, dicts and arrays."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._solver import core
from .errors import InputError
from .particles import Particles
from .quantity import Quantity, in_unit

DeckLike: TypeAlias = "Deck | Mapping[str, Any] | str | os.PathLike[str]"


class Deck:
    """The description of a run, from a TOML file, a dict or another Deck, with `changes`.

    Keys are nested or dotted, as in `{"grid": {"dx": "1 um"}}` or `{"grid.dx": "1 um"}`. A change
    to None removes a key or a table. A deck never changes, and is checked when it is used.
    """

    _native: core.Deck
    _beams: dict[str, Particles]  # by the key that will name their file
    _origin: tuple[Path, bool]  # a file, or else the folder of relative paths
    _edits: list[tuple[str, bytes]]

    def __init__(self, source: DeckLike, changes: Mapping[str, Any] | None = None) -> None:
        if isinstance(source, Deck):
            self._native, self._beams = source._native.copy(), dict(source._beams)
            self._origin, self._edits = source._origin, list(source._edits)
        elif isinstance(source, Mapping):
            self.__setstate__(((Path.cwd(), False), [], {}))
            for key, value in _flatten(source):
                if value is not None:
                    self._set(key, value)
        else:
            self._native, self._beams = core.Deck.from_file(Path(source)), {}
            self._origin, self._edits = (Path(source).absolute(), True), []
        for key, value in _flatten(changes or {}):
            self._set(key, value)

    def _set(self, key: str, value: Any) -> None:
        self._beams = {k: v for k, v in self._beams.items() if not f"{k}.".startswith(f"{key}.")}
        if isinstance(value, Particles):
            names = key.split(".")
            if len(names) != 3 or (names[0], names[2]) != ("beam", "file"):
                raise InputError(f"{key}: Particles stand for a file; give them as beam.NAME.file")
            self._beams[key] = value
            value = "particles.csv"  # until `resolved` knows the folder
        text = "" if value is None else _toml(key, value)
        self._edits.append((key, text.encode(errors="surrogateescape")))
        self._native.set(*self._edits[-1])

    def __deepcopy__(self, memo: object) -> Deck:
        return self

    def __getstate__(self) -> tuple[Any, ...]:
        """For another process, which reads the deck's file anew."""
        return self._origin, self._edits, self._beams

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._origin, self._edits, self._beams = state
        path, is_file = self._origin
        self._native = core.Deck.from_file(path) if is_file else core.Deck.empty(path)
        for edit in self._edits:
            self._native.set(*edit)

    def resolved(self, folder: Path) -> core.Deck:
        """For aqwake's own use: the deck with its Particles saved to files in `folder`."""
        native = self._native.copy()
        for key, particles in self._beams.items():
            try:
                path = particles.save(folder)
            except OSError as error:
                raise InputError(f"{folder}: cannot hold {key}: {error.strerror}") from None
            native.set(key, os.fsencode(_toml(key, path)))
        return native


def profile(position: ArrayLike, value: ArrayLike, units: tuple[str, str]) -> list[list[str]]:
    """Points for a key such as `plasma.density`, as in `profile(s, n, ("mm", "cm^-3"))`."""
    positions, values = in_unit(position, units[0]), in_unit(value, units[1])
    if positions.ndim != 1 or positions.shape != values.shape:
        raise InputError(
            f"profile: the shapes are {positions.shape} and {values.shape}; give two "
            "one-dimensional arrays of equal length"
        )
    return [
        [f"{number!r} {unit}".strip() for number, unit in zip(point, units)]
        for point in zip(positions.tolist(), values.tolist())
    ]


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _toml(key: str, value: Any) -> str:
    if isinstance(value, Quantity) and value.unit:
        value = (
            [Quantity(row, value.unit) for row in value]
            if value.ndim
            else f"{value.item()!r} {value.unit}"
        )
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(_toml(key, item) for item in value)}]"
    raise InputError(
        f"{key}: a {type(value).__name__} cannot go into a deck; give a number, text such as "
        '"3 um", a list or an array'
    )
