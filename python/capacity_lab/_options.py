"""The keywords that the engine's settings give. `pytest --write-types` writes this file from the Rust types."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, TypedDict


class Settings(TypedDict, total=False):
    ahead: bool | None
    alpha: float | None
    as_recorded: bool | None
    average: bool | None
    detrend: bool | None
    factor: float | None
    family: str | int | Iterable[str | int] | None
    hold: int | None
    innovations: bool | None
    input: str | int | Iterable[str | int] | None
    memoryless: bool | None
    method: Literal["fit", "paper"] | None
    only_repeat: int | None
    rank_cut: float | None
    rows: str | int | Iterable[str | int] | None
    search: str | int | Iterable[str | int] | None
    seed: int | None
    shift: int | None
    states: str | int | Iterable[str | int] | None
    temporal: bool | None
    time: str | int | Iterable[str | int] | None
    trial: str | int | Iterable[str | int] | None
    washout: int | None


class Reading(TypedDict, total=False):
    arrays: str | int | Iterable[str | int] | None
    complex: Literal["parts", "intensity"] | None
    decimal: Literal["point", "comma"] | None
    drive: str | int | Iterable[str | int] | None
    encoding: str | int | Iterable[str | int] | None
    header: int | None
    join: Literal["trials", "start", "end", "steps"] | None
    layout: Literal["columns", "rows"] | None
    nodes: int | None
    offset: float | None
    period: float | None
    stride: int | None
