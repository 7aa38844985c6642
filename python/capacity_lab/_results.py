"""What `analyze`, `score` and `sweep` give."""

import csv
import io
import json
import os
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from . import _engine, _html, schema
from ._findings import CapacityWarning, InputError, finding
from ._record import Record

if TYPE_CHECKING:
    import pandas as pd

Rows = list[list[_html.Cell]]


@dataclass(frozen=True, repr=False)
class Chart:
    """One of the command's charts. A notebook shows it."""

    name: str
    svg: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as an SVG file."""
        _write(path, ".svg", self.svg)

    def __repr__(self) -> str:
        return f"<Chart: {self.name}>"

    def _repr_svg_(self) -> str:
        return self.svg


def _write(path: str | os.PathLike[str], suffix: str, text: str) -> None:
    if Path(path).suffix.lower() != suffix:
        raise InputError(f"This is saved as {suffix[1:].upper()}. Give a name that ends in {suffix}.")
    _engine.save(os.path.expanduser(path), text)


def _parsed(name: object, cells: "pd.Series") -> "pd.Series":
    """As numbers with every digit, unless they are names."""
    for kind in (int, float) if name not in ("term", "main_state", "task") else ():
        with suppress(ValueError):
            return cells.astype(kind)
    return cells.infer_objects()


class Result(Record, ABC):
    _verb: ClassVar[str]
    _tables: ClassVar[tuple[str, ...]]
    _main_charts: ClassVar[tuple[str, ...]]

    def __init__(self, printed: str, drawn: str | None = None) -> None:
        super().__init__(json.loads(printed))
        self._printed, self._drawn = printed, drawn

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._printed, self._drawn)

    @cached_property
    def _shown(self) -> _engine.Shown:
        return _engine.Shown(self._verb, self._drawn or self._printed)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's JSON. The page opens that of a report or a sweep."""
        _write(path, ".json", self._printed)

    def charts(self) -> list[str]:
        """The names that `chart` takes."""
        return self._shown.charts()

    def chart(self, name: str) -> Chart:
        """The chart that `--export` writes under this name."""
        return Chart(name, self._shown.chart(name))

    def to_pandas(self, name: str | None = None) -> "pd.DataFrame":
        """A table that `--export` writes, or a field that is a list of records, such as `by_degree`."""
        import pandas as pd

        name = name or self._tables[0]
        if (text := self._shown.table(name)) is not None:
            cells = pd.read_csv(io.StringIO(text), dtype=object, keep_default_na=False, na_values=[""])
            return pd.DataFrame({column: _parsed(column, values) for column, values in cells.items()})
        lists = {
            field: rows
            for field, rows in self._fields.items()
            if isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
        }
        if name not in lists:
            choices = ", ".join(dict.fromkeys([*self._tables, *lists]))
            raise InputError(f"There is no table “{name}”. Choose one of {choices}.")
        frame = pd.DataFrame(self.to_dict()[name])
        if "interval" in frame:
            frame[["low", "high"]] = frame.pop("interval").apply(pd.Series)
        return frame

    def _findings(self) -> list[CapacityWarning]:
        return [finding(**warning) for warning in self._fields["warnings"]]

    def _mended(self) -> str | None:
        said = " ".join(repair["message"] for repair in self._fields.get("repairs", []))
        return f"Mended (as_recorded=True undoes it): {said}" if said else None

    @abstractmethod
    def _overview(self) -> tuple[list[str | None], Rows]:
        """Its sentences and its main table."""

    def _repr_html_(self) -> str:
        drawn = [(name, self._shown.chart(name)) for name in self.charts() if name in self._main_charts]
        return _html.result(*self._overview(), [str(one) for one in self._findings()], drawn)


class Report(Result, schema.Report):
    """The capacities of one recording. `to_pandas` gives its `terms` or its `totals`."""

    _verb, _tables = "analyze", ("terms", "totals")
    _main_charts = ("total", "degrees", "memory", "signal-to-noise")

    def __repr__(self) -> str:
        return f"<Report: {' '.join(filter(None, [self.summary, self._mended()]))}>"

    def _overview(self) -> tuple[list[str | None], Rows]:
        rows: Rows = [["", "Capacity", "Range"]]
        rows += [["Whole capacity", self.whole.total, self.whole.interval]] if self.whole else []
        rows.append(["Resolved terms", self.total, self.total_interval])
        rows += [["Noise ceiling", self.ceiling.total, self.ceiling.interval]] if self.ceiling else []
        rows += [[f"Rest of the rank: {rest.cause}", rest.amount, None] for rest in self.rest or []]
        rows.append(["Rank", str(self.rank), None])
        slow = self.relaxation.advice if self.relaxation else None
        return [self.summary, self._mended(), self.limit, slow, self.task.verdict if self.task else None], rows


class Scores(Result, schema.Scores):
    """How well linear readouts of the states do. `to_pandas` gives a row for each task."""

    _verb, _tables = "score", ("scores",)
    _main_charts = ("score-memory",)

    def __repr__(self) -> str:
        return f"<Scores: {' '.join(filter(None, [self.summary, self._mended()]))}>"

    def _findings(self) -> list[CapacityWarning]:
        failed = [finding("task-failed", f"{task.name} has no result. {task.error}") for task in self.failures]
        return super()._findings() + failed

    def _overview(self) -> tuple[list[str | None], Rows]:
        rows: Rows = [["Task", "NMSE", "95% interval", "Baseline", "Foretold"]]
        rows += [[task.name, task.nmse, task.interval, task.baseline_nmse, task.predicted_nmse] for task in self.tasks]
        metrics = self.metrics
        rest = (
            f"The memory capacity is {metrics.memory_capacity:.3f}, the kernel rank {metrics.kernel_rank} "
            f"and the nonlinearity {metrics.nonlinearity:.3f}."
        )
        return [self.summary, self._mended(), rest if metrics.memory else None], rows


class SweepPoint(Record):
    """The runs at one value of a sweep."""

    value: bool | float | str
    values: list[str]
    """One for each of the sweep's `parameters`."""
    reports: list[schema.Report]
    """One for each run that has a result."""
    errors: list[str]
    """Why each of the other runs has none."""


class Sweep(Result):
    """A report for each value of a parameter, or for each recording. `to_pandas` gives a row for each."""

    _verb, _tables, _main_charts = "sweep", ("sweep",), ("sweep-degrees", "sweep-errors", "map-total")

    format: int
    axis: str
    """The parameter's label."""
    parameters: list[str]
    """Those that were varied, or found in the recordings' names."""
    points: list[SweepPoint]
    confirmation: str | None
    """With `best=True`, how the winner fared on a fresh seed."""

    def __repr__(self) -> str:
        return f"<Sweep: {len(self.points)} points across {self.axis}>"

    def _findings(self) -> list[CapacityWarning]:
        found = []
        for point in self._fields["points"]:
            kinds = {one["code"]: one for report in point["reports"] for one in report["warnings"]}
            failed = [{"code": "no-result", "message": error} for error in point["errors"]]
            label = point["value"] if self.axis == "File" or len(point["values"]) < 2 else ", ".join(point["values"])
            for one in [*kinds.values(), *failed]:
                found.append(finding(one["code"], f"{label}: {one['message']}", one.get("cure")))
        return found

    def _overview(self) -> tuple[list[str | None], Rows]:
        rows: Rows = [[self.axis, "Runs", "Total", "Low", "High"]]
        for row in csv.DictReader(io.StringIO(self._shown.table("sweep"))):
            amounts = [float(row[name]) if row[name] else None for name in ("total", "low", "high")]
            rows.append([row["value"], row["runs"], *amounts])
        ends = "Low and high give the range over the runs, or the 95% interval of a single one."
        return [f"This sweep has {len(self.points)} points.", ends], rows
