"""The keywords of each function, for type checkers. The engine judges them."""

import os
from collections.abc import Iterable
from typing import Any

from . import _options, schema

Path = str | os.PathLike[str]


class Shared(_options.Settings, _options.Reading, total=False):
    threads: int | None
    export: Path | None
    format: str | None
    width: float | None
    type_size: float | None


class Analysis(Shared, total=False):
    task: str | None
    rebuild: Path | None


class Scoring(Shared, total=False):
    task: str | Iterable[str] | None
    convention: schema.Convention | None
    per: str | None
    group: str | None
    delays: str | None
    split: float | None
    similar: Any
