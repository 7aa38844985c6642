"""A function's arguments as the engine takes them."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from . import _arrays, _engine
from ._data import Data
from ._findings import InputError

Given = _engine.Table | list[str] | list[_arrays.Run]


def recording(given: Any, keywords: Mapping[str, Any]) -> Given:
    """A tuple is several arguments."""
    parts = given if isinstance(given, tuple) else (given,)
    if len(parts) == 1 and isinstance(parts[0], tuple):
        return recording(parts[0], keywords)
    if found := paths(parts[0] if len(parts) == 1 else parts):
        return found
    if len(parts) not in (1, 2) or any(paths(part) for part in parts):
        raise InputError(
            "The arguments make no recording. Give, without keywords, an input and its states as two arrays, "
            "one table with all the columns, or only paths."
        )
    if len(parts) == 2 or any(isinstance(label, Integral) for label in getattr(parts[0], "columns", ())):
        _check_names(keywords)
    return parts[0]._table if isinstance(parts[0], Data) and len(parts) == 1 else _arrays.runs(*parts)


def swept(recordings: Any, keywords: Mapping[str, Any]) -> tuple[list[str], list[tuple[str, Given]]]:
    """Files, or else recordings in memory whose labels stand for the files' names."""
    if isinstance(recordings, Mapping) and recordings:
        for label in (label for label, given in recordings.items() if paths(given)):
            raise InputError(f"A path cannot take the label “{label}”. Give a list of paths, or read each first.")
        return [], [(str(label), recording(given, keywords)) for label, given in recordings.items()]
    if isinstance(recordings, Iterable) and (found := paths(list(recordings))):
        return found, []
    raise InputError(
        "There is nothing to sweep. Give a simulator's name, a list of paths, "
        "or a dict such as {'cold': (u, X), 'warm': (u, Y)}."
    )


def paths(given: Any) -> list[str]:
    """None, unless it is a path or a list of them."""
    items = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return []
    return [os.path.expanduser(os.fsdecode(item)) for item in items]


def _check_names(keywords: Mapping[str, Any]) -> None:
    """The engine counts from 1 through all columns, which is not how the states or a frame are indexed."""
    for role in ("input", "states", "time", "trial"):
        if any(isinstance(column, Integral) for column in np.ravel(np.array(keywords.get(role), dtype=object))):
            raise InputError(
                f"Here a number in {role} could count from 0 or from 1. Slice the array, or give names: "
                "the first state of a pair is 'x1', and the first column of a nameless table is 'column 1'."
            )


def as_json(keywords: Mapping[str, Any]) -> str:
    """`None` leaves the default, and the result is always JSON. A model's path stands for its text."""
    if isinstance(model := keywords.get("model"), os.PathLike):
        keywords = {**keywords, "model": Path(model).expanduser().read_text(encoding="utf-8-sig")}
    return json.dumps({name: _plain(value) for name, value in keywords.items() if value is not None and name != "json"})


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        # A single-precision number keeps the digits that it is printed with.
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    if isinstance(value, os.PathLike):
        return paths(value)[0]
    if isinstance(value, Mapping):
        return [f"{_plain(key)}:{_plain(item)}" for key, item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value if isinstance(value, int | float) else str(value)
