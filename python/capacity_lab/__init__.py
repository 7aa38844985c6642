"""What does this dynamical system compute?

    report = capacity_lab.analyze(u, X, search="1:30,2:15")

A recording is an input and its states as two arrays, one table with all the columns, or the paths of its
files. Arrays are steps × channels, or repeats × steps × channels. Keywords are the flags of the `caplab`
command, with underscores for hyphens. `progress` is True, False or a function of the stage and its share.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, Unpack

from . import _call, _engine, _findings, _keywords, _options, _progress, _results, schema
from ._data import Data
from ._findings import CapacityWarning, InputError
from ._results import Chart, Report, Scores, Sweep

__all__ = [
    "CapacityWarning",
    "Chart",
    "Data",
    "InputError",
    "Report",
    "Scores",
    "Sweep",
    "analyze",
    "read",
    "schema",
    "score",
    "simulate",
    "sweep",
]
__version__ = _engine.VERSION

_Progress = bool | _progress.Show | None
_R = TypeVar("_R", bound=_results.Result)


def analyze(*recording: Any, progress: _Progress = None, **keywords: Unpack[_keywords.Analysis]) -> Report:
    """Splits the states into polynomials of past inputs, as in `analyze(u, X)` or `analyze("run.csv")`."""
    return _result(Report, partial(_engine.analyze, _call.recording(recording, keywords)), keywords, progress)


def score(*recording: Any, progress: _Progress = None, **keywords: Unpack[_keywords.Scoring]) -> Scores:
    """Trains readouts beside a linear filter of the input, as in `score(u, X, task=["narma2", "delay:5"])`.

    The drive need not be random. `similar` is a path, a table or a pair `(u, X)`.
    """
    other = keywords.pop("similar", None)
    recordings = _call.recording(recording, keywords), None if other is None else _call.recording(other, {})
    return _result(Scores, partial(_engine.score, *recordings), keywords, progress)


def sweep(
    subject: str | Iterable[_keywords.Path] | Mapping[Any, Any], /, *, progress: _Progress = None, **keywords: Any
) -> Sweep:
    """Analyses a simulator at each value of a parameter, or several recordings side by side.

    sweep("esn", vary="spectral_radius", values=[0.5, 0.9], nodes=20)
    sweep(["cold.csv", "warm.csv"])
    sweep({"cold": (u, X_cold), "warm": (u, X_warm)})
    """
    if isinstance(subject, str):
        return _result(Sweep, partial(_engine.sweep_simulator, subject), keywords, progress)
    return _result(Sweep, partial(_engine.sweep_recordings, *_call.swept(subject, keywords)), keywords, progress)


def simulate(system: str, /, *, progress: _Progress = None, **parameters: Any) -> Data:
    """Runs a simulator, as in `simulate("esn", nodes=20, seed=3)`. The columns are `input` and then the states."""
    with _progress.showing(progress) as show:
        return Data(_engine.simulate(system, _call.as_json(parameters), show))


def read(*recording: Any, progress: _Progress = None, **keywords: Unpack[_options.Reading]) -> Data:
    """Reads one recording: text, Excel, NumPy, MATLAB or HDF5 files, a folder of them, or arrays."""
    with _progress.showing(progress) as show:
        return Data(_engine.read(_call.recording(recording, keywords), _call.as_json(keywords), show))


def _result(
    kind: type[_R],
    work: Callable[[str, _progress.Show], tuple[str, str | None, list[tuple[str, str]]]],
    keywords: Mapping[str, Any],
    progress: _Progress,
) -> _R:
    with _progress.showing(progress) as show:
        printed, drawn, notes = work(_call.as_json(keywords), show)
    result = kind(printed, drawn)
    _findings.warn([_findings.finding(*note) for note in notes] + result._findings())
    return result
