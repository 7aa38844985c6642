"""Prints our scores beside those of RCbench, PRCpy and scikit-learn, for the CSV file of a simulation.

The arguments are the `caplab` command and the file. It fails if any figure differs by over 1%.
"""

import json
import logging
import subprocess
import sys
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from prcpy.RC.Pipeline_RC import Pipeline
from rcbench.tasks.generalizationrank import GeneralizationRankEvaluator
from rcbench.tasks.kernelrank import KernelRankEvaluator
from rcbench.tasks.memorycapacity import MemoryCapacityEvaluator
from rcbench.tasks.narma import NarmaEvaluator
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

Array = NDArray[np.float64]
Row = tuple[str, float, float]
WASHOUT, SPARED, FOLDS, DELAY = 100, 10, 5, 8


def ours(*flags: str) -> Any:
    command = [sys.argv[1], "score", sys.argv[2], "--json", *flags]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def rcbench(u: Array, states: Array) -> list[Row]:
    scores = ours("--convention", "rcbench", "--task", "narma2", "--similar", sys.argv[2])
    metrics = scores["metrics"]
    memory = MemoryCapacityEvaluator(u, states).calculate_total_memory_capacity()
    kernel = KernelRankEvaluator(states).compute_kernel_rank()[0]
    similar = GeneralizationRankEvaluator(states).compute_generalization_rank()[0]
    narma = NarmaEvaluator(u, states).run_evaluation()["accuracy"]
    return [
        ("RCbench: memory capacity", metrics["memory_capacity"], memory["total_memory_capacity"]),
        ("RCbench: kernel rank", metrics["kernel_rank"], kernel),
        ("RCbench: generalisation rank", metrics["generalisation_rank"], similar),
        ("RCbench: NARMA2", scores["tasks"][0]["nmse"], narma),
    ]


def prcpy(u: Array, states: Array) -> list[Row]:
    metrics = ours("--convention", "prcpy")["metrics"]
    # Its constructor only reads a folder of spectra into these fields.
    table = SimpleNamespace(rc_df=states, transpose=False)
    tool = SimpleNamespace(input_data=u, rc_data=table, rc_data_copy=table)
    memory, own = (Pipeline.get_linear_memory_capacity(tool, 25, less)[0] for less in (False, True))
    capacity = metrics["memory_capacity"]
    return [
        ("PRCpy: memory capacity", capacity, memory),
        ("PRCpy: the same less the input’s own", capacity - metrics["memory_baseline"], own),
        ("PRCpy: nonlinearity", metrics["nonlinearity"], Pipeline.get_non_linearity(tool)),
    ]


def nested_ridge(x: Array, y: Array) -> float:
    fold = np.searchsorted(len(y) * np.arange(1, FOLDS + 1) // FOLDS, np.arange(len(y)), "right")

    def squares(tested: int, spared: int, penalty: float) -> float:
        taught = (fold != tested) & (fold != spared)
        model = make_pipeline(StandardScaler(), Ridge(penalty * taught.sum(), solver="svd"))
        output = model.fit(x[taught], y[taught]).predict(x[fold == tested])
        return float(((output - y[fold == tested]) ** 2).sum())

    def tuned(outer: int) -> float:
        penalties = [10.0**power for power in range(-12, 3)]
        others = [inner for inner in range(FOLDS) if inner != outer]
        return min(penalties, key=lambda p: sum(squares(inner, outer, p) for inner in others))

    return sum(squares(outer, outer, tuned(outer)) for outer in range(FOLDS)) / float(len(y) * y.var())


def scikit_learn(u: Array, states: Array) -> list[Row]:
    score = ours("--task", f"delay:{DELAY}", "--washout", str(WASHOUT))["tasks"][0]
    rows = np.arange(WASHOUT, len(u) - SPARED)
    return [("scikit-learn: nested ridge", score["nmse"], nested_ridge(states[rows], u[rows - DELAY]))]


logging.disable(logging.CRITICAL)
columns = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1)
figures = [row for tool in (rcbench, prcpy, scikit_learn) for row in tool(columns[:, 0], columns[:, 1:])]
print(json.dumps([(name, float(own), float(other)) for name, own, other in figures]))
sys.exit(any(abs(own - other) > 0.01 * abs(other) for _, own, other in figures))
