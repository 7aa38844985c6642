"""Judges the solutions of `native duffing`, and times solve_ivp at the typed model's accuracy."""

import json
import sys
from time import perf_counter
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

STEPS = 300


def rates(_: float, y: Any, u: float) -> list[float]:
    return [y[1], -y[1] - y[0] - 0.3 * y[0] ** 3 + u]


def solve(drive: list[float], method: str, tolerance: float) -> tuple[float, Any]:
    start, states = perf_counter(), [np.zeros(2)]
    for u in drive[: STEPS - 1]:
        states.append(solve_ivp(rates, (0, 2), states[-1], method, args=(u,), rtol=tolerance, atol=tolerance).y[:, -1])
    return (perf_counter() - start) / STEPS, np.array(states)[:, 0]


given = json.load(sys.stdin)
truth = solve(given["input"], "DOP853", 1e-13)[1]


def row(name: str, seconds: float, x: Any) -> tuple[str, float, float]:
    return name, seconds, float(np.abs(x[:STEPS] - truth).max())


rows = [row("Typed", *given["typed"]), row("Written in Rust", *given["plain"])]
for method in ("RK45", "DOP853", "LSODA"):
    tries = (row(f"`solve_ivp`, {method}", *solve(given["input"], method, 0.5**bits)) for bits in range(18, 40))
    rows.append(next(one for one in tries if one[2] <= rows[0][2]))
print(json.dumps(rows))
