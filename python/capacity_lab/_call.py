"""A function's arguments as one use of the command: its files and its flags."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from . import _arrays, _engine
from ._data import Data
from ._findings import InputError

IN_MEMORY = "<arrays>"


@dataclass
class Request:
    verbs: list[str]
    files: list[str] = field(default_factory=list)
    given: dict[str, _engine.Table | list[_arrays.Run]] = field(default_factory=dict)
    """Recordings in memory, by the names that stand for them among the files."""
    keywords: list[tuple[str, bool | list[str]]] = field(default_factory=list)


def request(verbs: list[str], keywords: Mapping[str, Any], arguments: tuple[Any, ...] | None = None) -> Request:
    made = Request(verbs)
    if arguments is not None:
        recording = arguments[0] if len(arguments) == 1 else arguments
        made.files = _add(made, IN_MEMORY, recording)
        _check_names(recording, keywords)
    for name, value in keywords.items():
        if name == "similar" and value is not None:
            value = _add(made, "<similar>", value)
        # The result is always JSON.
        if value is not None and name != "json":
            made.keywords.append((name, bool(value) if isinstance(value, bool | np.bool_) else _words(value)))
    return made


def of_recordings(recordings: Any, keywords: Mapping[str, Any]) -> Request:
    """A sweep of files, or of recordings in memory whose labels stand for the files' names."""
    made = request(["sweep", "files"], keywords)
    if isinstance(recordings, Mapping):
        for label, recording in recordings.items():
            if paths(recording):
                raise InputError(f"A path cannot take the label “{label}”. Give a list of paths, or read each first.")
            _check_names(recording, keywords)
            # A file's name cannot hold a slash, and this one must not be taken for a real file's.
            name = re.sub(r"[/\\]", "\N{DIVISION SLASH}", str(label))
            made.files += _add(made, f"{IN_MEMORY}/{name}", recording)
    elif isinstance(recordings, Iterable):
        made.files = paths(list(recordings))
    if not made.files:
        raise InputError(
            "There is nothing to sweep. Give a simulator's name, a list of paths, "
            "or a dict such as {'cold': (u, X), 'warm': (u, Y)}."
        )
    return made


def _add(made: Request, name: str, recording: Any) -> list[str]:
    """Gives a recording's files, or holds it under `name` if it is in memory. A tuple is several arguments."""
    parts = recording if isinstance(recording, tuple) else (recording,)
    if found := paths(parts[0] if len(parts) == 1 else parts):
        return found
    if len(parts) not in (1, 2) or any(paths(part) for part in parts):
        raise InputError(
            "The arguments make no recording. Give, without keywords, an input and its states as two arrays, "
            "one table with all the columns, or only paths."
        )
    made.given[name] = parts[0]._table if isinstance(parts[0], Data) and len(parts) == 1 else _arrays.runs(*parts)
    return [name]


def paths(given: Any) -> list[str]:
    """None, unless it is a path or a list of them."""
    items = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return []
    return [os.path.expanduser(os.fsdecode(item)) for item in items]


def _check_names(recording: Any, keywords: Mapping[str, Any]) -> None:
    """The command counts from 1 through all columns, which is not how the states or a frame are indexed."""
    is_pair = isinstance(recording, tuple) and not paths(recording)
    if not is_pair and not any(isinstance(label, Integral) for label in getattr(recording, "columns", ())):
        return
    for role in ("input", "states", "time", "trial"):
        if any(isinstance(column, Integral) for column in np.ravel(np.array(keywords.get(role), dtype=object))):
            raise InputError(
                f"Here a number in {role} could count from 0 or from 1. Slice the array, or give names: "
                "the first state of a pair is 'x1', and the first column of a nameless table is 'column 1'."
            )


def _words(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{_word(key)}:{_word(item)}" for key, item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0:
        return [_word(item) for item in value]
    return [_word(value)]


def _word(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, os.PathLike):
        return paths(value)[0]
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value)
