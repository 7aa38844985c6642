"""Times ipc-module on one core, on the series and targets that `native.rs` wrote. Prints JSON."""

import json
import sys
import time

import numpy as np
from ipc_module import config
from ipc_module.profiler import UnivariateProfiler
from threadpoolctl import threadpool_info, threadpool_limits


def main(series_path: str, stride: int) -> None:
    job = json.load(sys.stdin)
    series = np.fromfile(series_path).reshape(job["columns"], -1).T.copy()
    config.set_progress_bar(False)
    profiler = UnivariateProfiler(
        series[:, :1].copy(), series[:, 1:], surrogate_num=0, offset=job["washout"]
    )

    def capacity(degrees: list[int], delays: list[int]) -> float:
        # The call that the peer's own loop makes for each target.
        return float(profiler.regressor(profiler.poly, degrees, delays)[0])

    # Its polynomials are built on first use, which is not part of the pass.
    capacity([max(max(degrees) for degrees, _ in job["targets"])], [0])
    with threadpool_limits(1):
        start = time.perf_counter()
        capacities = [capacity(*target) for target in job["targets"][::stride]]
        seconds = time.perf_counter() - start
    blas = ", ".join(f"{pool['internal_api']} {pool.get('architecture')}" for pool in threadpool_info())
    print(json.dumps({"seconds": seconds, "capacities": capacities, "blas": blas}))


main(sys.argv[1], int(sys.argv[2]))
