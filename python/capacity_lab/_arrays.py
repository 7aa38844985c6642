"""Arrays, lists and data frames as blocks of columns, which the engine copies piece by piece."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._findings import InputError

PIECE = 1 << 15
"""Values that fit the processor's cache."""


@dataclass
class Block:
    names: list[str]
    values: NDArray[Any]
    """A row for each step and a column for each name, of any layout and real type. At first it may hold times."""
    labels: list[str] | None = None
    """If it holds text: the different texts, which the values count from 1."""
    is_index: bool = False
    is_time: bool = False

    @property
    def rows(self) -> int:
        return len(self.values)

    def pieces(self) -> Iterator[NDArray[np.float64]]:
        """Views of its rows. Other types than float64 are converted a piece at a time."""
        step = max(8, PIECE // max(1, len(self.names)))
        for start in range(0, self.rows if self.names else 0, step):
            piece = self.values[start : start + step]
            if np.ma.isMaskedArray(piece):
                piece = np.ma.filled(piece.astype(np.float64), np.nan)
            yield np.require(piece, np.float64, ["ALIGNED", "ENSUREARRAY"])


Run = tuple[list[Block] | None, list[Block]]


def runs(*arrays: Any) -> list[Run]:
    """From one table, or from an input and its states. Several runs are a leading axis or a list."""
    found: list[Run]
    if len(arrays) == 1:
        found = [(None, _blocks(table, "table", "column ")) for table in _split(arrays[0], "table")]
    else:
        found = _pairs(arrays[0], _split(arrays[1], "states"))
    _to_seconds([block for drive, rest in found for block in (drive or []) + rest])
    return found


def _pairs(drive: Any, states: list[Any]) -> list[Run]:
    drives = _split(drive, "input")
    if len(drives) == 1 and _has_series_for_each(drive, states):
        drives = list(drive)
    if len(drives) not in (1, len(states)):
        raise InputError(
            f"The input has {len(drives)} runs, and the states have {len(states)}. "
            "Give one input for all runs, or one for each."
        )
    if len(states) > 1 and _sides(drives[0]) and len(states) == len(drives[0]) > len(states[0]):
        raise InputError(
            "The states have three sides, and their steps seem to come first. "
            "Give repeats × steps × states, as np.moveaxis can."
        )
    return [_pair(u, x) for u, x in zip(drives * (len(states) // len(drives)), states)]


def _pair(drive: Any, states: Any) -> Run:
    ours, theirs = _blocks(drive, "input", "input"), _blocks(states, "states", "x")
    if not (ours and theirs and ours[0].rows == theirs[0].rows):
        return ours, theirs
    indices = [[block for block in side if block.is_index] for side in (ours, theirs)]
    # The engine lines up clocks by itself.
    have_clocks = all(any(block.values.dtype.kind in "mM" for block in index) for index in indices)
    if hasattr(drive, "iloc") and hasattr(states, "iloc") and not (have_clocks or drive.index.equals(states.index)):
        raise InputError(
            "The input and the states have different indices, so it is not clear which rows belong together. "
            "Align them, or give .to_numpy() of each to pair them in order."
        )
    # An index on one side labels the rows of both.
    return (ours, theirs) if all(indices) else (ours + indices[1], theirs + indices[0])


def _to_seconds(blocks: list[Block]) -> None:
    """Dates count from the first of them all, which keeps their digits and their clocks' differences."""
    dates = [block.values[~np.isnat(block.values)] for block in blocks if block.values.dtype.kind == "M"]
    start = next((known[0] for known in dates if len(known)), np.datetime64(0, "s"))
    for block in blocks:
        if block.values.dtype.kind in "mM":
            elapsed = block.values - start if block.values.dtype.kind == "M" else block.values
            block.values, block.is_time = elapsed / np.timedelta64(1, "s"), True


def _has_series_for_each(drive: Any, states: list[Any]) -> bool:
    """Whether the input is repeats × steps, rather than steps × inputs."""
    if _is_table(drive) or not _sides(drive) or len(drive) != len(states) or _sides(drive) < 2:
        return False
    return _sides(states[0]) > 0 and len(drive) != len(states[0])


def _is_table(data: Any) -> bool:
    fields = getattr(getattr(data, "dtype", None), "names", None)
    return isinstance(data, Mapping) or hasattr(data, "columns") or bool(fields)


def _sides(data: Any) -> int:
    if isinstance(data, list | tuple):
        return 1 + (_sides(data[0]) if data else 0)
    return 2 if _is_table(data) else int(np.ndim(data))


def _split(data: Any, what: str) -> list[Any]:
    sides = _sides(data)
    if not 1 <= sides <= 3:
        found = f"an array with {sides} sides" if sides else f"a single {type(data).__name__}"
        raise InputError(f"The {what} cannot be {found}. Give steps × channels, or repeats × steps × channels.")
    if sides == 3 and not len(data):
        raise InputError(f"There is no run in the {what}. Give at least one.")
    return list(data) if sides == 3 else [data]


def _blocks(data: Any, what: str, stem: str) -> list[Block]:
    if not _is_table(data) and not hasattr(data, "iloc"):
        values = _numbers(data, f"the {what}")
        return [Block(_numbered(stem, values.shape[1]), values)]
    columns = _columns(data)
    # The numbers that pandas gives to nameless columns start at 0, and the engine's at 1.
    is_nameless = [name for name, _ in columns] in ([None], list(range(len(columns))))
    names = _numbered(stem, len(columns)) if is_nameless else [_name(name) for name, _ in columns]
    return [_column(name, column[1]) for name, column in zip(names, columns)] + _index(data)


def _numbered(stem: str, count: int) -> list[str]:
    return ["input"] if (stem, count) == ("input", 1) else [f"{stem}{n + 1}" for n in range(count)]


def _name(name: object) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _columns(data: Any) -> list[tuple[Any, Any]]:
    if hasattr(data, "iloc") and data.ndim == 1:
        return [(data.name if isinstance(data.name, str) else None, data)]
    if hasattr(data, "items"):
        return list(data.items())
    return [(name, data[name]) for name in (data.columns if hasattr(data, "columns") else data.dtype.names)]


def _index(data: Any) -> list[Block]:
    """A frame's index may hold its clock and its trials, and shows where rows were dropped."""
    if not hasattr(data, "iloc") or type(data.index).__name__ == "RangeIndex":
        return []
    blocks = []
    for level in map(data.index.get_level_values, range(data.index.nlevels)):
        unnamed = "time" if level.dtype.kind in "mM" else "index"
        name = unnamed if level.name is None else _name(level.name)
        blocks.append(replace(_column(name, level), is_index=True))
    return blocks


def _column(name: str, column: Any) -> Block:
    """A named series, which may hold times or text, or a named matrix."""
    if hasattr(column, "isna"):
        if column.dtype.kind in "mM":
            column = column.to_numpy(f"{column.dtype.kind}8[ns]")
        elif not isinstance(column.dtype, np.dtype) or column.dtype.kind == "O":
            column = column.astype(object).where(~column.isna(), np.nan).to_numpy()
    values = _array(column, f"“{name}”")
    if values.ndim == 1 and values.dtype.kind in "mM":
        return Block([name], values[:, None])
    if values.ndim == 1 and values.dtype.kind in "OSU":
        numbers = np.array([_number(cell) for cell in values])
        is_gap = np.array([cell is None or str(cell) == "nan" for cell in values], dtype=bool)
        if not is_gap.all() and np.isnan(numbers).all():
            labels, codes = np.unique(values[~is_gap].astype(str), return_inverse=True)
            numbers[~is_gap] = codes + 1
            return Block([name], numbers[:, None], labels.tolist())
    values = _numbers(values, f"“{name}”")
    return Block([name] if values.shape[1] == 1 else _numbered(f"{name}_", values.shape[1]), values)


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def _array(data: Any, what: str) -> NDArray[Any]:
    try:
        return data if isinstance(data, np.ma.MaskedArray) else np.asarray(data)
    except ValueError:
        raise InputError(f"The rows of {what} differ in length. Give each step the same channels.") from None


def _numbers(data: Any, what: str) -> NDArray[Any]:
    """As steps × channels."""
    values = _array(data, what)
    if values.dtype.kind == "c":
        raise InputError(
            f"There are complex numbers in {what}. Give their real and imaginary parts as channels, or abs(x) ** 2."
        )
    if values.ndim not in (1, 2) or values.dtype.kind in "mMV":
        raise InputError(
            f"There is no series of numbers in {what}, which has the shape {values.shape} and the type "
            f"{values.dtype}. Give a row of numbers for each step."
        )
    if values.dtype.kind in "OSU":
        try:
            values = values.astype(np.float64)
        except (TypeError, ValueError, OverflowError) as why:
            raise InputError(
                f"A value in {what} is not a number ({why}). Write a plain number, or NaN to mark a gap, or leave the column out."
            ) from None
    return np.expand_dims(values, 1) if values.ndim == 1 else values
