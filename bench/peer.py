"""Times ipc-module on one core or `sgemm` on one and two, or finds a true total. `peer.js` sends and reads JSON."""

import json
import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from ipc_module import config
from ipc_module.profiler import UnivariateProfiler
from threadpoolctl import threadpool_info, threadpool_limits


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def sgemm() -> dict[str, Any]:
    size = 3072
    a, b = np.random.default_rng(0).random((2, size, size), dtype=np.float32)
    rates = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            rates.append(2 * size**3 / min(timed(lambda: a @ b)[0] for _ in range(6)))
    blas = ", ".join(f"{pool['internal_api']} {pool.get('architecture')}" for pool in threadpool_info())
    return {"rates": rates, "blas": blas}


def profile(series: str, washout: int, samples: int, targets: list[Any], stride: int) -> dict[str, Any]:
    threadpool_limits(1)
    columns = np.fromfile(series).reshape(-1, washout + samples).T.copy()
    config.set_progress_bar(False)

    def start() -> UnivariateProfiler:
        profiler = UnivariateProfiler(columns[:, :1].copy(), columns[:, 1:], offset=washout)
        # Its polynomials are built on first use.
        for degree in range(max(max(target[0]) for target in targets) + 1):
            profiler.poly[degree]
        return profiler

    setup, profiler = timed(start)

    # These are the calls that the peer's own loop makes, for a target and for a surrogate.
    def capacity(degrees: list[int], delays: list[int]) -> float:
        return float(profiler.regressor(profiler.poly, degrees, delays)[0])

    def surrogate(degrees: tuple[int, ...], order: Any) -> Any:
        delays = range(1, len(degrees) + 1)
        return profiler.regressor(profiler.poly, degrees, delays, formatter=(..., order, slice(None)))

    seconds, capacities = timed(lambda: [capacity(*target[:2]) for target in targets[::stride]])
    one_pass = seconds * len(targets) / len(capacities)
    patterns = {tuple(sorted(target[0])) for target in targets}
    orders = profiler.perms[::stride]
    seconds, _ = timed(lambda: [surrogate(degrees, order) for degrees in patterns for order in orders])
    surrogates = seconds * len(profiler.perms) / len(orders)
    return {"pass": one_pass, "whole": setup + one_pass + surrogates, "capacities": capacities}


def true_total(series: str, washout: int, steps: int) -> float:
    """Two repeats share only what the input decides. The first column is the input, and the last the trial."""
    states = np.fromfile(series).reshape(-1, 2, steps)[1:-1, :, washout:]
    first, second = (states - states.mean(axis=2, keepdims=True)).transpose(1, 0, 2)
    return float(np.trace(np.linalg.solve(first @ first.T + second @ second.T, 2 * first @ second.T)))


request = json.load(sys.stdin)
print(json.dumps(true_total(**request) if "steps" in request else profile(**request) if request else sgemm()))
