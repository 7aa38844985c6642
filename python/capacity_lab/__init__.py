"""What does this dynamical system compute?

    report = capacity_lab.analyze(u, X, search="1:30,2:15")

A recording is an input and its states as two arrays, one table with all the columns, or the paths of its
files. Arrays are steps × channels, or repeats × steps × channels. Keywords are the flags of the `caplab`
command, with underscores for hyphens. `progress` is True, False or a function of the stage and its share.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, Unpack

from . import _call, _engine, _findings, _keywords, _progress, _results, schema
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
    report = _result(Report, _call.request(["analyze"], keywords, recording), progress)
    _findings.warn(report._findings())
    return report


def score(*recording: Any, progress: _Progress = None, **keywords: Unpack[_keywords.Scoring]) -> Scores:
    """Trains readouts beside a linear filter of the input, as in `score(u, X, task=["narma2", "delay:5"])`.

    The drive need not be random. `similar` is a path, a table or a pair `(u, X)`.
    """
    scores = _result(Scores, _call.request(["score"], keywords, recording), progress)
    _findings.warn(scores._findings())
    return scores


def sweep(
    subject: str | Iterable[_keywords.Path] | Mapping[Any, Any], /, *, progress: _Progress = None, **keywords: Any
) -> Sweep:
    """Analyses a simulator at each value of a parameter, or several recordings side by side.

    sweep("esn", vary="spectral_radius", values=[0.5, 0.9], nodes=20)
    sweep(["cold.csv", "warm.csv"])
    sweep({"cold": (u, X_cold), "warm": (u, X_warm)})
    """
    if isinstance(subject, str):
        # These name other keywords, which the command spells with hyphens.
        for name in {"vary", "across"} & {name for name, value in keywords.items() if isinstance(value, str)}:
            keywords[name] = keywords[name].replace("_", "-")
        request = _call.request(["sweep", subject], keywords)
    else:
        request = _call.of_recordings(subject, keywords)
    swept = _result(Sweep, request, progress)
    _findings.warn(swept._findings())
    return swept


def simulate(system: str, /, *, progress: _Progress = None, **parameters: Any) -> Data:
    """Runs a simulator, as in `simulate("esn", nodes=20, seed=3)`. The columns are `input` and then the states."""
    with _progress.showing(progress) as show:
        return Data(_engine.data(_call.request(["simulate", system], parameters), show))


def read(*recording: Any, progress: _Progress = None, **keywords: Unpack[schema.ReadingKeywords]) -> Data:
    """Reads one recording: text, Excel, NumPy, MATLAB or HDF5 files, a folder of them, or arrays."""
    with _progress.showing(progress) as show:
        return Data(_engine.data(_call.request(["read"], keywords, recording), show))


def _result(kind: type[_R], request: _call.Request, progress: _Progress) -> _R:
    with _progress.showing(progress) as show:
        return kind(*_engine.result(request, show))
